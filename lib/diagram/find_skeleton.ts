import type { Complex } from "../geometry/complex.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Checkpoint } from "../geometry/progress.ts";
import { type Random, seededRandom } from "../geometry/random.ts";
import type { Solid } from "../geometry/solid.ts";
import type { FitOptions } from "../primitives/fit.ts";
import { bestMove } from "../search/best_move.ts";
import type { MoveFinder } from "../search/descent.ts";
import type { SearchResult, StepListener } from "../search/energy.ts";
import { greedySearch } from "../search/greedy.ts";
import { nelderMeadSearch } from "../search/nelder_mead.ts";
import type { CoverFinder } from "../search/paper_energy.ts";
import { coverageSamples } from "../search/samples.ts";
import { COARSE_DIRECTIONS, type SearchHooks, type Settings } from "./options.ts";
import type { Pool } from "./pool.ts";
import { type Shared, Workspace } from "./tasks.ts";

export const COVERAGE_SAMPLES = 12_000;

/** What a search works on. Contact needs no fine fit, and so the skeleton is the same with refinement and without. */
export function searchData(solid: Solid, axis: MedialMesh, fit: FitOptions, random: Random): Shared {
  return {
    solid,
    fit: { ...fit, directions: Math.min(fit.directions, COARSE_DIRECTIONS) },
    search: { axis, samples: coverageSamples(solid, COVERAGE_SAMPLES, random) },
  };
}

/** Runs the chosen search on a pool. The greedy one can `start` from a complex on the axis's vertices. */
export async function findSkeleton(
  solid: Solid,
  axis: MedialMesh,
  { search, seed, fit, weights, budget = Infinity, tolerance = Infinity, energyTerm, onStep }: Settings & SearchHooks,
  pool: Pool,
  checkpoint: Checkpoint,
  start?: Complex,
): Promise<Omit<SearchResult, "skeleton"> & { skeleton: MedialMesh }> {
  const random = seededRandom(seed), shared = searchData(solid, axis, fit, random);
  pool.share(shared);
  const energy = new Workspace(shared, energyTerm).search(), limits = { elements: budget, error: tolerance };
  // A function cannot be sent to a worker.
  const findMove: MoveFinder = (request) =>
    energyTerm ? Promise.resolve(bestMove(energy, request)) : pool.run("bestMove", request);
  const findCover: CoverFinder = (element) => pool.run("cover", element);
  const listener: StepListener | undefined = onStep &&
    ((step, skeleton, sites): void => onStep({ ...step, skeleton: skeleton.toMesh(axis), sites }));
  const result = search === "greedy"
    ? await greedySearch(energy, findMove, weights, limits, random, checkpoint, start, listener)
    : await nelderMeadSearch(energy.coverage, findCover, weights, random, checkpoint, energyTerm, listener);
  return { ...result, skeleton: result.skeleton.toMesh(axis) };
}
