export { type Alignment, alignShapes } from "./align.ts";
export type { AlignOptions } from "./options.ts";
export { type AlignmentQuality, measureAlignment } from "./quality.ts";
