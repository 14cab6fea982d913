import type { Checkpoint } from "../base/progress.ts";
import { type Random, seededRandom } from "../base/random.ts";
import type { Complex } from "../geometry/complex.ts";
import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import { sampleSurface } from "../geometry/sampling.ts";
import type { Solid } from "../geometry/solid.ts";
import { type FitOptions, growthLimit } from "../primitives/fit.ts";
import { Coverage } from "../search/coverage.ts";
import type { SearchResult, SearchStep, StepListener } from "../search/energy.ts";
import { bestMove } from "../search/ours/greedy/best_move.ts";
import type { MoveFinder } from "../search/ours/greedy/descent.ts";
import { greedySearch } from "../search/ours/greedy/greedy.ts";
import { structureSearch } from "../search/ours/structure/structure.ts";
import { FIRST_SITES, MOST_ADDITIONS, nelderMeadSearch } from "../search/paper/nelder_mead.ts";
import { farthestSites } from "../search/paper/new_sites.ts";
import { paperEnergy } from "../search/paper/paper_energy.ts";
import { coverageSamples } from "../search/samples.ts";
import { sightedShare } from "../search/sighted.ts";
import { MedialDomain } from "../skeleton/medial_domain.ts";
import { CONTACT_DIRECTIONS, HIDDEN_DIRECTIONS, type SearchHooks, type Settings } from "./options.ts";
import { type Shared, Workspace } from "./search_tasks.ts";
import type { BuildPool } from "./tasks.ts";

type Found = Omit<SearchResult, "skeleton"> & { skeleton: MedialMesh };

/** They lie about 1% of the size apart, which is the finest feature that these searches see. */
export const COVERAGE_SAMPLES = 12_000;

/** What a search works on. Contact needs no fine fit, and so the skeleton is the same with refinement and without. */
export function searchData(solid: Solid, axis: MedialMesh, fit: FitOptions, random: Random): Shared {
  return {
    solid,
    fit: { ...fit, directions: fit.directions < HIDDEN_DIRECTIONS ? fit.directions : CONTACT_DIRECTIONS },
    search: { axis, samples: coverageSamples(solid, COVERAGE_SAMPLES, random) },
  };
}

/** The same, for a search on one thread. */
export function coverageOf(solid: Solid, axis: MedialMesh, fit: FitOptions, random: Random): Coverage {
  const data = searchData(solid, axis, fit, random);
  return new Coverage(new MedialDomain(solid, axis), data.search!.samples, data.fit);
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

async function findByNelderMead(
  solid: Solid,
  axis: MedialMesh,
  { seed, fit, weights, energyTerm, onStep }: Settings & SearchHooks,
  checkpoint: Checkpoint,
): Promise<Found> {
  const random = seededRandom(seed), coverage = coverageOf(solid, axis, fit, random);
  const energy = paperEnergy(coverage, weights, energyTerm);
  const start = farthestSites(coverage.domain, FIRST_SITES, random);
  const search = { coverage, energy, weights, start, additions: MOST_ADDITIONS, onStep };
  const { best, history } = await nelderMeadSearch(search, checkpoint);
  return { skeleton: best.skeleton, coverage: best.coverage, history };
}

/** Runs the chosen search. The greedy one uses the pool, and can `start` from a complex on the axis's vertices. */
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
  if (search === "nelder-mead") return await findByNelderMead(solid, axis, settings, checkpoint);
  const random = seededRandom(seed), shared = searchData(solid, axis, fit, random);
  pool.share(shared);
  const energy = new Workspace(shared, energyTerm).search(), limits = { elements: budget, error: tolerance };
  // A function cannot be sent to a worker.
  const findMove: MoveFinder = (request) =>
    energyTerm ? Promise.resolve(bestMove(energy, request)) : pool.run("bestMove", request);
  const listener: StepListener | undefined = onStep &&
    ((step, skeleton): void => onStep({ ...step, skeleton: skeleton.toMesh(axis) }));
  const result = await greedySearch(energy, findMove, weights, limits, random, checkpoint, start, listener);
  return { ...result, skeleton: result.skeleton.toMesh(axis) };
}
