import { bounds, type Mesh, triangleCorners } from "../geometry/mesh.ts";
import { trianglesCross } from "../geometry/predicates.ts";
import type { Bvh } from "../geometry/queries/bvh.ts";
import { trianglesNearBox } from "../geometry/queries/bvh_queries.ts";
import { closestOnTriangle, newFoot } from "../geometry/queries/closest_point.ts";
import { addScaled, distance, lerp, pointAt } from "../geometry/vector.ts";
import { shellIndices } from "./draft.ts";

/** Whether two shells of a closed manifold cross, or lie face to face within `contact`. `crossing` crosses anything. */
export function partsMeet(mesh: Mesh, bvh: Bvh, crossing: number[], contact: number): boolean {
  const shellOf = shellIndices(mesh), foot = newFoot();
  const crossesAnother = (t: number): boolean => {
    const corners = triangleCorners(mesh, t), { min, max } = bounds(corners.flat());
    return trianglesNearBox(bvh, min, max)
      .some((s) => shellOf[s] !== shellOf[t] && trianglesCross(...corners, ...triangleCorners(mesh, s)));
  };
  const liesOnAnother = (t: number): boolean => {
    const [a, b, c] = triangleCorners(mesh, t), p = lerp(a, lerp(b, c, 0.5), 2 / 3);
    return trianglesNearBox(bvh, addScaled(p, [1, 1, 1], -contact), addScaled(p, [1, 1, 1], contact)).some((s) => {
      if (shellOf[s] === shellOf[t]) return false;
      closestOnTriangle(Float64Array.from(triangleCorners(mesh, s).flat()), 0, ...p, foot);
      return distance(p, pointAt(foot, 0)) <= contact;
    });
  };
  return crossing.some(crossesAnother) || shellOf.some((_, t) => liesOnAnother(t));
}
