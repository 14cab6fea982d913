import type { Element } from "./element.ts";

/** An element from rows of x, y, z and radius. */
export function elementOf(...balls: number[][]): Element {
  return {
    corners: Float64Array.from(balls.flatMap((row) => row.slice(0, 3))),
    radii: Float64Array.from(balls, (row) => row[3]),
  };
}
