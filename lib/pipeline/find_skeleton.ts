/** From a mesh to its skeleton: the medial axis, and the chosen search. */
import type { Checkpoint, Stage } from "../base/progress.ts";
import { type Random, seededRandom } from "../base/random.ts";
import { skeletonErrors } from "../diagram/skeleton_errors.ts";
import { skeletonWarnings } from "../diagram/topology.ts";
import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { sampleSurface } from "../geometry/sampling.ts";
import { asMedialMesh, asMesh } from "../geometry/schemas.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { adoptMedialAxis, computeMedialAxis } from "../medial/medial_axis.ts";
import { type FitOptions, growthLimit } from "../primitives/fit.ts";
import { Coverage } from "../search/coverage.ts";
import type { SearchStep } from "../search/energy.ts";
import { searchSkeleton } from "../search/ours/search.ts";
import { FIRST_SITES, MOST_ADDITIONS, nelderMeadSearch } from "../search/paper/nelder_mead.ts";
import { farthestSites } from "../search/paper/new_sites.ts";
import { paperEnergy } from "../search/paper/paper_energy.ts";
import { coverageSamples } from "../search/samples.ts";
import { visibleShare } from "../search/visible_share.ts";
import { MedialDomain } from "../skeleton/medial_domain.ts";
import { checkBuildable } from "./primitives.ts";
import { CONTACT_DIRECTIONS, HIDDEN_DIRECTIONS, type SearchHooks, type Settings } from "./options.ts";

/** A skeleton, and the share of the area that it covers. */
export interface Candidate {
  skeleton: MedialMesh;
  coverage: number;
}

export interface Found {
  /** The search's result; with a tolerance, one of each size that it passed through, the largest first. */
  candidates: Candidate[];
  history: SearchStep[];
}

/** They lie about 1% of the size apart, which is the finest feature that the paper's search sees. */
export const COVERAGE_SAMPLES = 12_000;
/** Our search only reports its coverage, so few samples do. */
const VISIBILITY_SAMPLES = 2000;

/** What the paper's search works on. Contact needs no fine fit, and so the skeleton is the same with refinement and without. */
export function coverageOf(solid: Solid, axis: MedialMesh, fit: FitOptions, random: Random): Coverage {
  const directions = fit.directions < HIDDEN_DIRECTIONS ? fit.directions : CONTACT_DIRECTIONS;
  const samples = coverageSamples(solid, COVERAGE_SAMPLES, random);
  return new Coverage(new MedialDomain(solid, axis), samples, { ...fit, directions });
}

async function papersSearch(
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
  return { candidates: [best], history };
}

interface SearchSettings extends Settings, SearchHooks {
  /** Whether nobody will read the coverage, which is then left at NaN. Its rays take a tenth of our search's time. */
  ignoresCoverage?: boolean;
}

/** Runs the chosen search. Ours can `start` from a skeleton. */
export async function runSearch(
  solid: Solid,
  axis: MedialMesh,
  settings: SearchSettings,
  checkpoint: Checkpoint,
  start?: MedialMesh,
): Promise<Found> {
  const { search, seed, fit, tolerance, onStep, ignoresCoverage } = settings;
  if (search === "nelder-mead") return await papersSearch(solid, axis, settings, checkpoint);
  const samples = ignoresCoverage ? undefined : sampleSurface(solid.mesh, VISIBILITY_SAMPLES, seededRandom(seed));
  const history: SearchStep[] = [], bySize = new Map<number, Candidate>();
  const onRound = (skeleton: MedialMesh, energy: number, evaluations: number): void => {
    const coverage = samples ? visibleShare(solid, skeleton, samples, growthLimit(fit)) : NaN;
    const step = { evaluations, energy, coverage, elements: elementsOf(skeleton).length };
    history.push(step);
    bySize.set(step.elements, { skeleton, coverage });
    onStep?.({ ...step, skeleton });
  };
  const exhaustive = tolerance !== undefined, structured = search === "structure";
  await searchSkeleton(solid, axis, { ...settings, structured, exhaustive, start, onRound }, checkpoint);
  const sizes = exhaustive ? [...bySize.keys()].sort((a, b) => b - a) : [history.at(-1)!.elements];
  return { candidates: sizes.map((size) => bySize.get(size)!), history };
}

/** The stages `medial` and `search`. */
export async function searchMesh(
  mesh: Mesh,
  settings: SearchSettings & { medialAxis?: MedialMesh },
  stage: Stage,
): Promise<Found & { solid: Solid; medialAxis: MedialMesh; warnings: string[] }> {
  const shape = asMesh(mesh), warnings: string[] = [];
  const given = settings.medialAxis === undefined ? undefined : asMedialMesh(settings.medialAxis, "the medial axis");
  checkBuildable(shape);
  const [solid, medialAxis] = await stage("medial", async (checkpoint): Promise<[Solid, MedialMesh]> => {
    const solid = solidOf(shape);
    if (!given) return [solid, await computeMedialAxis(solid, settings.seed, checkpoint, warnings)];
    const { axis, outside } = await adoptMedialAxis(solid, given, checkpoint);
    if (outside > 0) warnings.push(`dropped ${outside} of the medial axis's vertices, which lie outside the shape`);
    return [solid, axis];
  });
  const found = await stage("search", (checkpoint) => runSearch(solid, medialAxis, settings, checkpoint));
  return { ...found, solid, medialAxis, warnings };
}

/** By bisection, the trial of the sparsest candidate whose error is within a tolerance; failing that, of the largest. */
export async function sparsestWithin<Trial extends { error: number }>(
  candidates: readonly Candidate[],
  tolerance: number,
  tryOut: (candidate: Candidate) => Promise<Trial> | Trial,
  warnings: string[],
): Promise<Trial> {
  let passed: Trial | undefined, last: Trial | undefined;
  for (let low = 0, high = candidates.length; low < high;) {
    const middle = (low + high) >> 1;
    last = await tryOut(candidates[middle]);
    if (last.error <= tolerance) [passed, low] = [last, middle + 1];
    else high = middle;
  }
  if (!passed) warnings.push(`the error is ${last!.error.toPrecision(2)}, above the tolerance of ${tolerance}`);
  return passed ?? last!;
}

/** A skeleton with nothing fitted to it, so a tolerance bounds its own `skeletonError`. */
export async function skeletonAlone(
  mesh: Mesh,
  settings: Settings & SearchHooks & { medialAxis?: MedialMesh },
  stage: Stage,
): Promise<{ skeleton: MedialMesh; solid: Solid; medialAxis: MedialMesh; keepsTopology: boolean; warnings: string[] }> {
  const ignoresCoverage = !settings.onStep;
  const { solid, medialAxis, candidates, warnings } = await searchMesh(mesh, { ...settings, ignoresCoverage }, stage);
  const measured = ({ skeleton }: Candidate): { skeleton: MedialMesh; error: number } => (
    { skeleton, error: skeletonErrors(solid.mesh, skeleton, solid.bvh).skeletonError }
  );
  const { tolerance } = settings;
  const { skeleton } = tolerance ? await sparsestWithin(candidates, tolerance, measured, warnings) : candidates[0];
  const broken = skeletonWarnings(solid, skeleton);
  return { skeleton, solid, medialAxis, keepsTopology: broken.length === 0, warnings: [...warnings, ...broken] };
}
