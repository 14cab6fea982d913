/** Approximate convex decomposition by V-HACD. It has counts only: parts, and pairs of parts that touch. */
import { inWorker } from "../../base/in_worker.ts";
import { meshInto, unitFrame } from "../../geometry/frame.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { solidOf } from "../../geometry/solid.ts";
import { dot, norm, pointAt, scale, sub, type Vec3 } from "../../geometry/vector.ts";
import type { Method, MethodResult } from "../method.ts";
import { Stages } from "../stages.ts";

/** V-HACD's own cap. Its default 400,000 voxels and depth of 10 take over twice as long to reach the same count. */
const OPTIONS = { maxHulls: 64, voxelResolution: 100_000, maxRecursionDepth: 8 };
/** Hulls are built on voxels, so neighbours may stand about a voxel apart. In units of the longest side. */
const TOUCHING = 0.01;

function support(points: Float64Array, direction: Vec3): Vec3 {
  let best = 0, farthest = -Infinity;
  for (let v = 0; v < points.length / 3; v++) {
    const along = dot(pointAt(points, v), direction);
    if (along > farthest) [best, farthest] = [v, along];
  }
  return pointAt(points, best);
}

/** Whether the hulls of two point sets come within `gap`, by GJK: a triangle of A − B closes in on the origin. */
export function hullsTouch(a: Float64Array, b: Float64Array, gap: number): boolean {
  const foot = newFoot();
  let least = sub(pointAt(a, 0), pointAt(b, 0)), triangle = [least, least, least];
  while (norm(least) > gap) {
    const extreme = sub(support(a, scale(least, -1)), support(b, least)), before = least;
    if (dot(extreme, least) > gap * norm(least)) return false;
    for (const other of [0, 1, 2].map((k) => triangle.with(k, extreme))) {
      if (closestOnSimplex(Float64Array.from(other.flat()), 0, 0, 0, foot) >= norm(least)) continue;
      [least, triangle] = [pointAt(foot, 0), other];
    }
    // Nothing is nearer only when the four points enclose the origin.
    if (least === before) break;
  }
  return true;
}

export const vhacd: Method = {
  name: "vhacd",
  async run(mesh, options): Promise<MethodResult> {
    const stages = new Stages(options), { seconds, warnings } = stages;
    const job = { mesh: solidOf(meshInto(unitFrame(mesh), mesh)).mesh, options: OPTIONS };
    const hulls = await stages.run(
      "decompose",
      () => inWorker<Float64Array[]>(new URL("./vhacd_worker.ts", import.meta.url), job, options?.signal),
    );
    if (hulls.length === OPTIONS.maxHulls) {
      warnings.push(`V-HACD reached its cap of ${OPTIONS.maxHulls} parts, so the cap sets the count and not the shape`);
    }
    const e = await stages.run(
      "adjacency",
      () => hulls.flatMap((a, i) => hulls.slice(0, i).filter((b) => hullsTouch(a, b, TOUCHING))).length,
    );
    return { counts: { v: hulls.length, e, d: hulls.length + e }, seconds, warnings };
  },
};
