/** The paper's search (5.3): Nelder–Mead over sites, which start far apart and are added where coverage lacks. */
import type { Checkpoint } from "../../base/progress.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { pointAt, type Vec3 } from "../../geometry/vector.ts";
import { minimise } from "../../numerics/simplex_method.ts";
import type { Coverage } from "../coverage.ts";
import type { EnergyWeights, SearchStep } from "../energy.ts";
import { uncoveredCentres } from "./new_sites.ts";
import type { Evaluation, PaperEnergy } from "./paper_energy.ts";
import { siteFrame } from "./site_frame.ts";

// The paper's settings, from section 6: 10 sites for 50 iterations, then 3 or 5 more every 30.
export const FIRST_SITES = 10, ADDED_SITES = [3, 5];
const FIRST_ITERATIONS = 50, LATER_ITERATIONS = 30;
/** The paper's first stopping rule: this many iterations in a row without a decrease. */
const STALLED_ITERATIONS = 5;

/** The paper gives no maximum. This allows 70 sites, more than the 58 elements of its average skeleton. */
export const MOST_ADDITIONS = 12;
/** A fall in energy counts if it is worth this share of the area: six samples, or half the price of a vertex. */
const LEAST_AREA_GAINED = 5e-4;

export interface SiteSearch {
  coverage: Coverage;
  energy: PaperEnergy;
  /** Those of `energy`. */
  weights: EnergyWeights;
  start: readonly Readonly<Vec3>[];
  /** How often sites may be added. */
  additions: number;
  /** Told of each evaluation, with its skeleton and how many of that's vertices are sites. */
  onStep?: (step: SearchStep & { skeleton: MedialMesh; sites: number }) => void;
}

/** The paper's second stopping rule. */
const coversAll = ({ uncovered }: Evaluation): boolean => uncovered.length === 0;

export async function nelderMeadSearch(
  { coverage, energy, weights, start, additions, onStep }: SiteSearch,
  checkpoint: Checkpoint,
): Promise<{ best: Evaluation; history: SearchStep[] }> {
  const history: SearchStep[] = [], leastFall = LEAST_AREA_GAINED * weights.coverage;
  let round = 0;

  async function evaluate(points: readonly Vec3[]): Promise<Evaluation> {
    await checkpoint(round / (additions + 1));
    const result = energy(points), { skeleton, elements, vertices } = result;
    const step = { evaluations: history.length + 1, energy: result.energy, coverage: result.coverage, elements };
    history.push(step);
    onStep?.({ ...step, skeleton, sites: new Set(vertices).size });
    return result;
  }

  /** Moves the free points, with the frozen sites staying where they are. */
  function optimise(frozen: Vec3[], free: readonly Readonly<Vec3>[], iterations: number): Promise<Evaluation> {
    return minimise((point) => evaluate([...frozen, ...free.map((_, k) => pointAt(point, k))]), free.flat(), {
      frameAt: (best) => siteFrame(coverage.domain.axis.positions, best, frozen.length),
      iterations,
      patience: STALLED_ITERATIONS,
      leastFall,
      suffices: coversAll,
    });
  }

  /** Adds sites under the 3 or the 5 largest uncovered regions, whichever ends lower. */
  async function withMoreSites({ sites, uncovered }: Evaluation): Promise<Evaluation> {
    const centres = uncoveredCentres(coverage, uncovered, Math.max(...ADDED_SITES)), results: Evaluation[] = [];
    for (const count of new Set(ADDED_SITES.map((count) => Math.min(count, centres.length)))) {
      results.push(await optimise(sites, centres.slice(0, count), LATER_ITERATIONS));
    }
    return results.reduce((a, b) => b.energy < a.energy ? b : a);
  }

  let best = await optimise([], start, FIRST_ITERATIONS);
  for (round = 1; round <= additions && !coversAll(best); round++) {
    const next = await withMoreSites(best);
    // The first rule again: a round that ends no lower has had its five iterations without a decrease.
    if (next.energy >= best.energy - leastFall) break;
    best = next;
  }
  return { best, history };
}
