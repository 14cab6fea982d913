/** The paper's search (5.3): Nelder–Mead over sites, which start far apart and are added where coverage lacks. */
import type { Checkpoint } from "../../base/progress.ts";
import type { Random } from "../../base/random.ts";
import { ShortestPaths } from "../../geometry/shortest_paths.ts";
import { addScaled, pointAt, sub, type Vec3 } from "../../geometry/vector.ts";
import { minimise } from "../../numerics/simplex_method.ts";
import type { MedialDomain } from "../../skeleton/medial_domain.ts";
import { touchingBall } from "../balls.ts";
import type { Coverage } from "../coverage.ts";
import type { EnergyTerm, EnergyWeights, SearchResult, SearchStep, StepListener } from "../energy.ts";
import { GapError, uncoveredSamples } from "../gap_error.ts";
import { type CoverFinder, type Evaluation, paperEnergy } from "./paper_energy.ts";

// The paper's settings.
const FIRST_SITES = 10, FIRST_ITERATIONS = 50, LATER_ITERATIONS = 30, PATIENCE = 5, ADDITIONS = [3, 5];
// It leaves these open.
const FIRST_STEP = 0.05, MOST_ROUNDS = 12;

/** Each site is the vertex farthest, along the axis, from those before it. */
export function farthestSites({ axis, graph }: MedialDomain, count: number, random: Random): number[] {
  const farthest = ({ costs }: ShortestPaths): number =>
    costs.reduce((best, cost, v) => cost > costs[best] ? v : best, 0);
  const fromAny = ShortestPaths.along(graph, axis.positions);
  fromAny.addSources([Math.floor(random() * axis.radii.length)]);
  const fromSites = ShortestPaths.along(graph, axis.positions), sites: number[] = [];
  for (let site = farthest(fromAny); sites.length < Math.min(count, axis.radii.length); site = farthest(fromSites)) {
    sites.push(site);
    fromSites.addSources([site]);
  }
  return sites;
}

/** The centre of the volume under each uncovered region, the largest region first. */
export function uncoveredCentres(coverage: Coverage, counts: Int32Array): Vec3[] {
  const { domain, samples } = coverage, gapError = new GapError(samples, domain.solid.size);
  const left = new Set(uncoveredSamples(counts)), regions: { area: number; members: number[] }[] = [];
  for (const i of left) {
    const members = gapError.holesAt(counts, [[i]]);
    for (const j of members) left.delete(j);
    regions.push({ area: members.reduce((sum, j) => sum + samples.areas[j], 0), members });
  }
  return regions.sort((a, b) => b.area - a.area).slice(0, Math.max(...ADDITIONS)).map(({ members }) => {
    const stride = Math.ceil(members.length / 50);
    const centres = members.filter((_, k) => k % stride === 0).map((i) => domain.point(touchingBall(coverage, i)));
    return centres.reduce((mean, p, k) => addScaled(mean, sub(p, mean), 1 / (k + 1)));
  });
}

export async function nelderMeadSearch(
  coverage: Coverage,
  findCover: CoverFinder,
  weights: EnergyWeights,
  random: Random,
  checkpoint: Checkpoint,
  term?: EnergyTerm,
  onStep?: StepListener,
): Promise<SearchResult> {
  const { domain } = coverage, evaluate = paperEnergy(coverage, findCover, weights, term), history: SearchStep[] = [];
  const suffices = ({ counts }: Evaluation): boolean => !counts.includes(0);
  let round = 0;
  /** Moves the free points, with the frozen sites staying where they are. */
  const optimise = (frozen: number[], free: Vec3[], iterations: number): Promise<Evaluation> =>
    minimise(
      async (point) => {
        await checkpoint(round / (MOST_ROUNDS + 1));
        const result = await evaluate([...frozen, ...free.map((_, k) => domain.project(pointAt(point, k)))]);
        const { energy, coverage, skeleton } = result;
        history.push({ evaluations: history.length + 1, energy, coverage, elements: skeleton.elements().length });
        onStep?.(history.at(-1)!, skeleton, result.sites.length);
        return result;
      },
      free.flat(),
      { step: FIRST_STEP * domain.solid.size, iterations, patience: PATIENCE, suffices },
    );

  let best = await optimise(
    [],
    farthestSites(domain, FIRST_SITES, random).map((v) => domain.point(v)),
    FIRST_ITERATIONS,
  );
  while (++round <= MOST_ROUNDS && !suffices(best)) {
    const centres = uncoveredCentres(coverage, best.counts), before = best;
    for (const count of new Set(ADDITIONS.map((n) => Math.min(n, centres.length)))) {
      const result = await optimise(before.sites, centres.slice(0, count), LATER_ITERATIONS);
      if (result.energy < best.energy) best = result;
    }
    if (best === before) break;
  }
  return { skeleton: best.skeleton, coverage: best.coverage, history };
}
