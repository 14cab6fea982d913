import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Checkpoint } from "../geometry/progress.ts";
import { seededRandom } from "../geometry/random.ts";
import type { Solid } from "../geometry/solid.ts";
import type { SearchResult } from "../search/energy.ts";
import { greedySearch } from "../search/greedy.ts";
import { nelderMeadSearch } from "../search/nelder_mead.ts";
import { coverageSamples } from "../search/samples.ts";
import { COARSE_DIRECTIONS, type Settings } from "./options.ts";
import type { Pool } from "./pool.ts";
import { Workspace } from "./tasks.ts";

const COVERAGE_SAMPLES = 12_000;

/** Runs the chosen search on a pool. */
export async function findSkeleton(
  solid: Solid,
  axis: MedialMesh,
  { search, seed, fit, weights, budget = Infinity, tolerance = Infinity }: Settings,
  pool: Pool,
  checkpoint: Checkpoint,
): Promise<Omit<SearchResult, "skeleton"> & { skeleton: MedialMesh }> {
  const random = seededRandom(seed), samples = coverageSamples(solid, COVERAGE_SAMPLES, random);
  // Contact needs no fine fit, and this way the skeleton is the same with refinement and without.
  const shared = {
    solid,
    fit: { ...fit, directions: Math.min(fit.directions, COARSE_DIRECTIONS) },
    search: { axis, samples },
  };
  pool.share(shared);
  const energy = new Workspace(shared).search(), limits = { elements: budget, error: tolerance };
  const result = search === "greedy"
    ? await greedySearch(energy, (request) => pool.run("bestMove", request), weights, limits, random, checkpoint)
    : await nelderMeadSearch(energy.coverage, (element) => pool.run("cover", element), weights, random, checkpoint);
  return { ...result, skeleton: result.skeleton.toMesh(axis) };
}
