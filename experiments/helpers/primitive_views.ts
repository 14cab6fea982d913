/** Single primitives, measured and made ready to draw. */
import { compactMesh, type Mesh } from "../../lib/geometry/mesh.ts";
import { distanceToSurface } from "../../lib/geometry/queries/bvh_queries.ts";
import { solidOf } from "../../lib/geometry/solid.ts";
import { lerp, pointAt } from "../../lib/geometry/vector.ts";
import { COLOURS } from "../../lib/view/palette.ts";
import type { Scene } from "../../lib/view/scene.ts";

/** The primitive in blue where its triangles lie on the shape, and elsewhere in yellow. */
export function carriedParts(shape: Mesh, { positions, triangles }: Mesh): NonNullable<Scene["parts"]> {
  const { bvh, size } = solidOf(shape);
  const all = Array.from({ length: triangles.length / 3 }, (_, t) => pointAt(triangles, t));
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
