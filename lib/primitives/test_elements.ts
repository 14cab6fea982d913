import { bounds } from "../geometry/mesh.ts";
import { clearance, type Solid, solidOf } from "../geometry/solid.ts";
import { subdivided } from "../geometry/test_shapes.ts";
import { addScaled, lerp } from "../geometry/vector.ts";
import { exampleMesh } from "../io/example.ts";
import type { Element } from "./element.ts";

/** An element from rows of x, y, z and radius. */
export function elementOf(...balls: number[][]): Element {
  return {
    corners: Float64Array.from(balls.flatMap((row) => row.slice(0, 3))),
    radii: Float64Array.from(balls, (row) => row[3]),
  };
}

/** A ball off the middle of the bunny's body, whose fit is in contact in some directions and free in others. */
export async function sphereInBunny(): Promise<{ solid: Solid; element: Element }> {
  const solid = solidOf(subdivided(await exampleMesh(), 2)), { min, max } = bounds(solid.mesh.positions);
  const centre = addScaled(lerp(min, max, 0.5), [0.1, -0.3, 0.1], solid.size);
  return { solid, element: elementOf([...centre, clearance(solid, centre)]) };
}
