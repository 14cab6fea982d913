import { elementAt } from "../primitives/element.ts";
import { implicitOf } from "../primitives/implicit.ts";
import type { Diagram } from "./diagram.ts";

/**
 * The least of the primitives' implicit functions (Definition 1): negative inside the union, zero on its boundary.
 * It measures along each primitive's radius, and so is not a distance: `signedDistance` is.
 */
export function implicitFunction({ skeleton, primitives }: Diagram): (x: number, y: number, z: number) => number {
  const functions = primitives.map((primitive) => implicitOf(elementAt(skeleton, primitive.element), primitive));
  return (x, y, z): number => functions.reduce((least, f) => Math.min(least, f([x, y, z])), Infinity);
}
