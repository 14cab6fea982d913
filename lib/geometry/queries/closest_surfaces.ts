import { joinMeshes, type Mesh, triangleCorners } from "../mesh.ts";
import { lerp } from "../vector.ts";
import { buildBvh } from "./bvh.ts";
import { distanceToSurface } from "./bvh_queries.ts";

/** Labels a mesh by its parts: for each triangle, which of some surfaces is closest to its centre. */
export function closestSurfaces(mesh: Mesh, surfaces: readonly Mesh[]): Uint32Array {
  const bvh = buildBvh(joinMeshes(surfaces)), closest = new Float64Array(4);
  const owners = surfaces.flatMap(({ triangles }, i) => new Array<number>(triangles.length / 3).fill(i));
  return new Uint32Array(mesh.triangles.length / 3).map((_, t) => {
    const [a, b, c] = triangleCorners(mesh, t);
    distanceToSurface(bvh, ...lerp(a, lerp(b, c, 0.5), 2 / 3), closest);
    return owners[closest[3]];
  });
}
