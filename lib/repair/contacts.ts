import { type Corners, type Mesh, triangleCorners } from "../geometry/mesh.ts";
import { trianglesCross } from "../geometry/predicates.ts";
import type { Bvh } from "../geometry/queries/bvh.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { centroid, flattened, type Vec3 } from "../geometry/vector.ts";
import { shellIndices, trianglesWithin } from "./draft.ts";

/** Whether two shells of a closed manifold cross, or lie face to face within `contact`. `crossing` lists the triangles that cross any other. */
export function partsMeet(mesh: Mesh, bvh: Bvh, crossing: number[], contact: number): boolean {
  const shellOf = shellIndices(mesh), foot = newFoot();
  const others = (t: number, points: Vec3[], reach: number): Corners[] =>
    trianglesWithin(bvh, points, reach).filter((s) => shellOf[s] !== shellOf[t]).map((s) => triangleCorners(mesh, s));
  const crossesAnother = (t: number): boolean => {
    const corners = triangleCorners(mesh, t);
    return others(t, corners, 0).some((other) => trianglesCross(...corners, ...other));
  };
  const liesOnAnother = (t: number): boolean => {
    const p = centroid(triangleCorners(mesh, t));
    return others(t, [p], contact).some((other) => closestOnSimplex(flattened(other), ...p, foot) <= contact);
  };
  return crossing.some(crossesAnother) || shellOf.some((_, t) => liesOnAnother(t));
}
