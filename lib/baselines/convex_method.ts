/** What convex decompositions share: their counts, which are of parts and of pairs of parts that touch. */
import { meshInto, meshOutOf, unitFrame } from "../geometry/frame.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { asMesh } from "../geometry/schemas.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { dot, norm, pointAt, scale, sub, type Vec3 } from "../geometry/vector.ts";
import { fitBudget } from "./budget.ts";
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

interface Decomposition {
  hulls: Mesh[];
  /** The pairs that touch. */
  e: number;
}

/** A part and its share of the touching pairs. */
const ELEMENTS_PER_PART = 3, MOST_PARTS = 1000;

/**
 * The method whose convex hulls `decompose` finds, in a solid that is centred and has a longest side of 1. Under a
 * budget it is told about how many parts to make.
 */
export function convexMethod(
  name: string,
  decompose: (solid: Solid, stages: Stages, parts?: number) => Promise<Mesh[]>,
): Method {
  return {
    name,
    async run(mesh, options): Promise<MethodResult> {
      mesh = asMesh(mesh);
      const stages = new Stages(options), { seconds, warnings, options: { budget } } = stages;
      const frame = unitFrame(mesh), solid = solidOf(meshInto(frame, mesh));
      const family = async (parts: number | undefined, stages: Stages): Promise<Decomposition> => {
        const hulls = await decompose(solid, stages, parts);
        return { hulls, e: await stages.run("adjacency", () => touchingPairs(hulls)) };
      };
      const elements = ({ hulls, e }: Decomposition): number => hulls.length + e;
      const sizing = { prepare: () => family, elements, least: 1, most: MOST_PARTS };
      const { hulls, e } = budget === undefined
        ? await family(undefined, stages)
        : await fitBudget({ ...sizing, first: budget / ELEMENTS_PER_PART }, budget, stages);
      const v = hulls.length, c = hulls.reduce((sum, { positions }) => sum + positions.length, 0);
      return { counts: { v, e, d: v + e, c }, parts: hulls.map((hull) => meshOutOf(frame, hull)), seconds, warnings };
    },
  };
}
