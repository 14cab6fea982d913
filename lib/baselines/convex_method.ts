/** What convex decompositions share: their counts, which are of parts and of pairs of parts that touch. */
import { meshInto, meshOutOf, unitFrame } from "../geometry/frame.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { asMesh } from "../geometry/schemas.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { dot, norm, pointAt, scale, sub, type Vec3 } from "../geometry/vector.ts";
import type { Method, MethodResult } from "./method.ts";
import { Stages } from "./stages.ts";

/** V-HACD's hulls are built on voxels, so neighbours may stand about a voxel apart. In units of the longest side. */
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

function touchingPairs(hulls: readonly Mesh[]): number {
  return hulls.flatMap((a, i) => hulls.slice(0, i).filter((b) => hullsTouch(a.positions, b.positions, TOUCHING)))
    .length;
}

/** The method whose convex hulls `decompose` finds, in a solid that is centred and has a longest side of 1. */
export function convexMethod(name: string, decompose: (solid: Solid, stages: Stages) => Promise<Mesh[]>): Method {
  return {
    name,
    async run(mesh, options): Promise<MethodResult> {
      mesh = asMesh(mesh);
      const stages = new Stages(options), { seconds, warnings } = stages, frame = unitFrame(mesh);
      const hulls = await decompose(solidOf(meshInto(frame, mesh)), stages);
      const v = hulls.length, e = await stages.run("adjacency", () => touchingPairs(hulls));
      const c = hulls.reduce((sum, { positions }) => sum + positions.length, 0);
      return { counts: { v, e, d: v + e, c }, parts: hulls.map((hull) => meshOutOf(frame, hull)), seconds, warnings };
    },
  };
}
