export { decompose, type DecomposeOptions, type Decomposition } from "./decompose.ts";
