import type { Checkpoint } from "../base/progress.ts";
import { type Random, seededRandom } from "../base/random.ts";
import type { Complex } from "../geometry/complex.ts";
import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import { sampleSurface } from "../geometry/sampling.ts";
import type { Solid } from "../geometry/solid.ts";
import { type FitOptions, growthLimit } from "../primitives/fit.ts";
import type { SearchResult, SearchStep, StepListener } from "../search/energy.ts";
import { bestMove } from "../search/ours/greedy/best_move.ts";
import type { MoveFinder } from "../search/ours/greedy/descent.ts";
import { greedySearch } from "../search/ours/greedy/greedy.ts";
import { structureSearch } from "../search/ours/structure/structure.ts";
import { nelderMeadSearch } from "../search/paper/nelder_mead.ts";
import type { CoverFinder } from "../search/paper/paper_energy.ts";
import { coverageSamples } from "../search/samples.ts";
import { sightedShare } from "../search/sighted.ts";
import { CONTACT_DIRECTIONS, HIDDEN_DIRECTIONS, type SearchHooks, type Settings } from "./options.ts";
import { type Shared, Workspace } from "./search_tasks.ts";
import type { BuildPool } from "./tasks.ts";

type Found = Omit<SearchResult, "skeleton"> & { skeleton: MedialMesh };

export const COVERAGE_SAMPLES = 12_000;

/** What a search works on. Contact needs no fine fit, and so the skeleton is the same with refinement and without. */
export function searchData(solid: Solid, axis: MedialMesh, fit: FitOptions, random: Random): Shared {
  return {
    solid,
    fit: { ...fit, directions: fit.directions < HIDDEN_DIRECTIONS ? fit.directions : CONTACT_DIRECTIONS },
    search: { axis, samples: coverageSamples(solid, COVERAGE_SAMPLES, random) },
  };
}

/** Coverage is only reported of the structure search, so few samples do. */
const SIGHTED_SAMPLES = 2000;

async function findStructure(
  solid: Solid,
  axis: MedialMesh,
  { seed, fit, weights, curves, energyTerm, onStep }: Settings & SearchHooks,
  checkpoint: Checkpoint,
): Promise<Found> {
  const samples = sampleSurface(solid.mesh, SIGHTED_SAMPLES, seededRandom(seed)), history: SearchStep[] = [];
  const onRound = (skeleton: MedialMesh, energy: number, evaluations: number): void => {
    const coverage = sightedShare(solid, skeleton, samples, growthLimit(fit));
    history.push({ evaluations, energy, coverage, elements: elementsOf(skeleton).length });
    onStep?.({ ...history.at(-1)!, skeleton });
  };
  const skeleton = await structureSearch(solid, axis, { weights, curves, energyTerm, onRound }, checkpoint);
  return { skeleton, coverage: history.at(-1)!.coverage, history };
}

/** Runs the chosen search on a pool. The greedy one can `start` from a complex on the axis's vertices. */
export async function findSkeleton(
  solid: Solid,
  axis: MedialMesh,
  settings: Settings & SearchHooks,
  pool: BuildPool,
  checkpoint: Checkpoint,
  start?: Complex,
): Promise<Found> {
  const { search, seed, fit, weights, budget = Infinity, tolerance = Infinity, energyTerm, onStep } = settings;
  if (search === "structure") return await findStructure(solid, axis, settings, checkpoint);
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
