/** What convex decompositions share: their counts, which are of parts and of pairs of parts that touch. */
import { meshInto, meshOutOf, unitFrame } from "../geometry/frame.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { asMesh } from "../geometry/schemas.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { manifoldLibrary } from "../geometry/union/manifold.ts";
import { fitBudget } from "./budget.ts";
import type { Method, MethodResult } from "./method.ts";
import { pointsOf } from "./points.ts";
import { Stages } from "./stages.ts";

/** V-HACD's hulls are built on voxels, so neighbours may stand about a voxel apart. In units of the longest side. */
const TOUCHING = 0.01;

/** How many pairs of convex hulls come within `TOUCHING` of each other. */
export async function touchingPairs(hulls: readonly Mesh[]): Promise<number> {
  const { Manifold } = await manifoldLibrary();
  const solids = hulls.map(({ positions }) => Manifold.hull(pointsOf(positions)));
  const pairs = solids.flatMap((a, i) => solids.slice(0, i).filter((b) => a.minGap(b, TOUCHING) < TOUCHING));
  for (const solid of solids) solid.delete();
  return pairs.length;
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
