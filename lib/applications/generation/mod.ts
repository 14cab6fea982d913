export { assemble, type AssembleOptions, type Assembly } from "./assemble.ts";
export { cutPiece, type Piece, type Selection } from "./cut.ts";
export { labelElements } from "./label_elements.ts";
export type { Placement } from "./place.ts";
