/** Looks over the union of compressed primitives for pits, voids and fins, and marks them for the next attempt. */
import { type Mesh, shells, triangleCorners } from "../../geometry/mesh.ts";
import { distanceToSurface, encloses } from "../../geometry/queries/bvh_queries.ts";
import { distance, lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";
import type { Survey } from "./survey.ts";

/** Rounding and sag stay within this many steps. What lies further off the surface is a flaw. */
const TOLERATED_STEPS = 3;
/** The mark on a flaw weighs as much as this many samples. */
const WEIGHT = 10;
/** The worst flaws are marked, up to this many. */
const MOST_FLAWS = 300;

/** Returns the number of places marked. */
export function markFlaws(union: Mesh, survey: Survey, step: number): number {
  const { bvh } = survey;
  const flaws: { point: Vec3; depth: number }[] = [], marked: Vec3[] = [], closest = new Float64Array(4);
  for (const { triangles, volume } of shells(union)) {
    for (const t of triangles) {
      const [a, b, c] = triangleCorners(union, t), point = lerp(lerp(a, b, 0.5), c, 1 / 3);
      const depth = distanceToSurface(bvh, ...point);
      // The wall of a cavity of the shape is on the surface, and so is no flaw.
      if (depth > (volume < 0 ? 1.5 : TOLERATED_STEPS) * step) flaws.push({ point, depth });
    }
  }
  for (const { point } of flaws.sort((p, q) => q.depth - p.depth)) {
    if (marked.length === MOST_FLAWS) break;
    if (marked.some((p) => distance(p, point) < survey.spacing / 2)) continue;
    marked.push(point);
    distanceToSurface(bvh, ...point, closest);
    if (encloses(bvh, ...point)) survey.cover(point, WEIGHT);
    else survey.shield(pointAt(closest, 0), WEIGHT);
  }
  return marked.length;
}
