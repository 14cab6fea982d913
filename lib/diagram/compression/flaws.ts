/** Finds pits, voids and fins in the union of compressed primitives, and adds constraints against them. */
import { type Mesh, shells, triangleCorners } from "../../geometry/mesh.ts";
import { distanceToSurface, encloses } from "../../geometry/queries/bvh_queries.ts";
import { distance, lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";
import type { Constraints } from "./constraints.ts";

/** Rounding and sag stay within this many steps. What lies further off the surface is a flaw. */
const TOLERATED_STEPS = 3;
/** The weight of such a constraint, in samples. */
const WEIGHT = 10;
/** Only this many of the worst flaws get one. */
const MOST_FLAWS = 300;

/** Returns the number of flaws that got a constraint. */
export function constrainFlaws(union: Mesh, constraints: Constraints, step: number): number {
  const { bvh } = constraints;
  const flaws: { point: Vec3; depth: number }[] = [], chosen: Vec3[] = [], closest = new Float64Array(4);
  for (const { triangles, volume } of shells(union)) {
    for (const t of triangles) {
      const [a, b, c] = triangleCorners(union, t), point = lerp(lerp(a, b, 0.5), c, 1 / 3);
      const depth = distanceToSurface(bvh, ...point);
      // The wall of a cavity of the shape is on the surface, and so is no flaw.
      if (depth > (volume < 0 ? 1.5 : TOLERATED_STEPS) * step) flaws.push({ point, depth });
    }
  }
  for (const { point } of flaws.sort((p, q) => q.depth - p.depth)) {
    if (chosen.length === MOST_FLAWS) break;
    if (chosen.some((p) => distance(p, point) < constraints.spacing / 2)) continue;
    chosen.push(point);
    distanceToSurface(bvh, ...point, closest);
    if (encloses(bvh, ...point)) constraints.cover(point, WEIGHT);
    else constraints.stayUnder(pointAt(closest, 0), WEIGHT);
  }
  return chosen.length;
}
