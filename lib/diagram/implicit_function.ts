import { checked, POINT } from "../base/schema.ts";
import { elementAt } from "../primitives/element.ts";
import { implicitOf } from "../primitives/implicit.ts";
import { asDiagram, type Diagram } from "./diagram.ts";

/**
 * The least of the primitives' implicit functions (Definition 1): negative inside the union, zero on its boundary.
 * It measures along each primitive's radius, and so is not a distance: `signedDistance` is.
 */
export function implicitFunction(diagram: Diagram): (x: number, y: number, z: number) => number {
  const { skeleton, primitives } = asDiagram(diagram);
  const functions = primitives.map((primitive) => implicitOf(elementAt(skeleton, primitive.element), primitive));
  return (x, y, z): number => {
    const point = checked(POINT, [x, y, z], "the point");
    return functions.reduce((least, f) => Math.min(least, f(point)), Infinity);
  };
}
