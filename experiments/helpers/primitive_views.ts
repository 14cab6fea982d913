/** Single primitives, measured and made ready to draw. */
import { mean } from "simple-statistics";
import type { Diagram, Primitive } from "../../lib/diagram/diagram.ts";
import type { MedialMesh } from "../../lib/geometry/medial_mesh.ts";
import { compactMesh, type Mesh } from "../../lib/geometry/mesh.ts";
import { distanceToSurface } from "../../lib/geometry/queries/bvh_queries.ts";
import { closestOnSimplex, newFoot } from "../../lib/geometry/queries/closest_point.ts";
import { solidOf } from "../../lib/geometry/solid.ts";
import { lerp, pointAt } from "../../lib/geometry/vector.ts";
import { elementAt, standardRadius } from "../../lib/primitives/element.ts";
import { COLOURS } from "../../lib/view/palette.ts";
import type { Scene } from "../../lib/view/scene.ts";

/** A primitive's longest radius, as a multiple of the medial radius at its foot. */
export function longestRadius(skeleton: MedialMesh, { element: simplex, positions }: Primitive): number {
  const element = elementAt(skeleton, simplex), foot = newFoot();
  let longest = 0;
  for (let v = 0; v < positions.length / 3; v++) {
    longest = Math.max(
      longest,
      closestOnSimplex(element.corners, ...pointAt(positions, v), foot) / standardRadius(element, foot),
    );
  }
  return longest;
}

export const meanLongestRadius = ({ skeleton, primitives }: Diagram): number =>
  mean(primitives.map((primitive) => longestRadius(skeleton, primitive)));

/** The primitive in blue where its triangles lie on the shape, and elsewhere in yellow. */
export function carriedParts(shape: Mesh, { positions, triangles }: Mesh): NonNullable<Scene["parts"]> {
  const { bvh, size } = solidOf(shape),
    all = Array.from({ length: triangles.length / 3 }, (_, t) => pointAt(triangles, t));
  const isCarried = (corners: number[]): boolean => {
    const [a, b, c] = corners.map((v) => pointAt(positions, v));
    return [a, b, c, lerp(lerp(a, b, 0.5), c, 1 / 3)].every((p) => distanceToSurface(bvh, ...p) < 1e-9 * size);
  };
  return [...Map.groupBy(all, isCarried)].map(([carried, list]) => ({
    name: carried ? "carried" : "free",
    colour: carried ? COLOURS.reconstruction : COLOURS.face,
    ...compactMesh(positions, list.flat()),
  }));
}
