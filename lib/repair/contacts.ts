import { type Mesh, triangleCorners } from "../geometry/mesh.ts";
import { trianglesCross } from "../geometry/predicates.ts";
import type { Bvh } from "../geometry/queries/bvh.ts";
import { centroid, type Vec3 } from "../geometry/vector.ts";
import { distanceToTriangles, shellIndices, trianglesWithin } from "./draft.ts";

/** Whether two shells of a closed manifold cross, or lie face to face within `contact`. `crossing` lists the triangles that cross any other. */
export function partsMeet(mesh: Mesh, bvh: Bvh, crossing: number[], contact: number): boolean {
  const shellOf = shellIndices(mesh);
  const others = (t: number, points: Vec3[], reach: number): number[] =>
    trianglesWithin(bvh, points, reach).filter((s) => shellOf[s] !== shellOf[t]);
  const crossesAnother = (t: number): boolean => {
    const corners = triangleCorners(mesh, t);
    return others(t, corners, 0).some((s) => trianglesCross(...corners, ...triangleCorners(mesh, s)));
  };
  const liesOnAnother = (t: number): boolean => {
    const p = centroid(triangleCorners(mesh, t));
    return distanceToTriangles(mesh, others(t, [p], contact), p) <= contact;
  };
  return crossing.some(crossesAnother) || shellOf.some((_, t) => liesOnAnother(t));
}
