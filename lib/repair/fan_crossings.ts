/** Tests for moving one vertex at a time. */
import { bounds, type Mesh, triangleCorners } from "../geometry/mesh.ts";
import { trianglesCross } from "../geometry/predicates.ts";
import type { Bvh } from "../geometry/queries/bvh.ts";
import { trianglesNearBox } from "../geometry/queries/bvh_queries.ts";
import { addScaled } from "../geometry/vector.ts";

/** The triangles that may come within `reach` of a fan, its own among them. */
export function nearFan(mesh: Mesh, bvh: Bvh, fan: number[], reach: number): number[] {
  const { min, max } = bounds(fan.flatMap((t) => triangleCorners(mesh, t).flat()));
  return trianglesNearBox(bvh, addScaled(min, [1, 1, 1], -reach), addScaled(max, [1, 1, 1], reach));
}

/** How many pairs of a fan's triangle and another cross. */
export function fanCrossings(mesh: Mesh, fan: number[], others: number[]): number {
  const own = fan.map((t) => triangleCorners(mesh, t));
  return others.reduce((count, t) => {
    const corners = triangleCorners(mesh, t);
    return count + own.filter((triangle) => trianglesCross(...triangle, ...corners)).length;
  }, 0);
}
