/** Coverage Axis (Dou et al. 2022): the fewest dilated medial balls that cover the surface, joined by Q-MAT. */
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds } from "../../geometry/mesh.ts";
import { evenSamples } from "../../geometry/sampling.ts";
import { distance, lerp, pointAt } from "../../geometry/vector.ts";
import type { Family } from "../budget.ts";
import { rawMedialAxis } from "../mat/mat.ts";
import { collapseOnto } from "../qmat/collapse.ts";
import { sizedMethod } from "../sized_method.ts";
import type { Stages } from "../stages.ts";
import type { CoverProblem, CoverStart } from "./cover_problem.ts";
import { leastCover, startingCover } from "./set_cover.ts";

const SAMPLES = 2000;
/** Samples come in spatial order, so a run of them can be passed over at once. */
const RUN = 16;
/** The paper's aim, and the dilation that gives about so many. */
const USUAL_VERTICES = 400, FIRST_DILATION = 0.003;
const LEAST_DILATION = 1e-4, MOST_DILATION = 1;
/** In dilations. Without it, a few large balls would be picked from tens of thousands that each hold most samples. */
const CANDIDATE_SPACING = 0.25;
/** The search ends within this share of the wanted count. */
const TOLERANCE = 0.05, ROUNDS = 10;
/** The count falls about as this power of the dilation. */
const USUAL_POWER = 0.8;

interface Trial {
  dilation: number;
  start: CoverStart;
}

/** The largest ball of each cell of a grid. Balls much nearer than the dilation cover nearly the same samples. */
function candidatesOf({ positions, radii }: MedialMesh, cell: number): number[] {
  const cells = Map.groupBy(radii.keys(), (v) => `${pointAt(positions, v).map((x) => Math.floor(x / cell))}`);
  return Array.from(cells.values(), (balls) => balls.reduce((a, b) => radii[b] > radii[a] ? b : a));
}

/** For each candidate ball, the samples within its radius plus the dilation. */
function coverProblem(raw: MedialMesh, samples: Float64Array, dilation: number): CoverProblem {
  const { positions, radii } = raw, candidates = candidatesOf(raw, CANDIDATE_SPACING * dilation);
  const sets = Array.from(radii, (): number[] => []);
  const holds = (v: number, x: number, y: number, z: number, margin: number): boolean =>
    (positions[3 * v] - x) ** 2 + (positions[3 * v + 1] - y) ** 2 + (positions[3 * v + 2] - z) ** 2 <=
      (radii[v] + margin) ** 2;
  for (let first = 0; 3 * first < samples.length; first += RUN) {
    const run = samples.subarray(3 * first, 3 * (first + RUN)), { min, max } = bounds(run);
    const [x, y, z] = lerp(min, max, 0.5), margin = dilation + distance(min, max) / 2;
    for (const v of candidates) {
      if (!holds(v, x, y, z, margin)) continue;
      for (let at = 0; at < run.length; at += 3) {
        if (holds(v, run[at], run[at + 1], run[at + 2], dilation)) sets[v].push(first + at / 3);
      }
    }
  }
  return { pointCount: samples.length / 3, sets };
}

/** The dilation to try next: by false position on logarithmic axes, or else by the usual power, ever more boldly. */
function nextDilation(trials: readonly Trial[], vertices: number, round: number): number {
  if (trials.length === 0) return FIRST_DILATION * (USUAL_VERTICES / vertices) ** (1 / USUAL_POWER);
  const excess = ({ start }: Trial): number => Math.log(start.picks.length / vertices);
  const sorted = trials.toSorted((a, b) => a.dilation - b.dilation);
  const tooMany = sorted.findLast((trial) => excess(trial) > 0), tooFew = sorted.find((trial) => excess(trial) < 0);
  if (tooMany && tooFew) {
    const share = excess(tooMany) / (excess(tooMany) - excess(tooFew));
    return tooMany.dilation * (tooFew.dilation / tooMany.dilation) ** share;
  }
  const nearest = (tooMany ?? tooFew)!;
  return nearest.dilation * Math.exp(Math.min(excess(nearest) * Math.max(round, 1) / USUAL_POWER, 2));
}

/** The trial whose cover comes nearest to `vertices` balls. It adds to `trials`, which serve the next search too. */
async function searchDilation(
  coverAt: (dilation: number) => CoverStart,
  trials: Trial[],
  vertices: number,
  checkpoint: Checkpoint,
): Promise<Trial> {
  const miss = ({ start }: Trial): number => Math.abs(Math.log(start.picks.length / vertices));
  for (let round = 0; round < ROUNDS && trials.every((trial) => miss(trial) > Math.log1p(TOLERANCE)); round++) {
    await checkpoint(round / ROUNDS);
    const dilation = Math.min(Math.max(nextDilation(trials, vertices, round), LEAST_DILATION), MOST_DILATION);
    if (trials.some((trial) => trial.dilation === dilation)) break;
    trials.push({ dilation, start: coverAt(dilation) });
  }
  return trials.reduce((best, trial) => miss(trial) < miss(best) ? trial : best);
}

/** HiGHS's cover, with a warning if it may not be the least. */
async function solvedCover({ dilation, start }: Trial, stages: Stages): Promise<number[]> {
  const { picks, lowerBound, timedOut } = await stages.run("cover", () => leastCover(start, stages.options.signal));
  const at = `at a dilation of ${dilation.toPrecision(2)}`;
  const { warnings } = stages;
  if (timedOut) warnings.push("HiGHS ran out of time, so another machine may find another cover");
  if (picks.length > lowerBound) {
    const gap = (100 * (1 - lowerBound / picks.length)).toFixed(1);
    warnings.push(
      `HiGHS stopped with a gap of ${gap}%: ${picks.length} balls ${at}, and at least ${lowerBound} needed`,
    );
  }
  return picks;
}

/** A budget tries many covers and fixes their size, so it takes the local search's, which HiGHS seldom betters. */
async function skeletonOf(raw: MedialMesh, trial: Trial, stages: Stages): Promise<MedialMesh> {
  const { dilation, start } = trial, bare = SAMPLES - new Set(start.sets.flat()).size;
  const picks = stages.options.budget ? start.picks.map((i) => start.sources[i]) : await solvedCover(trial, stages);
  if (bare > 0) {
    stages.warnings.push(
      `no ball reaches ${bare} of the ${SAMPLES} samples at a dilation of ${dilation.toPrecision(2)}`,
    );
  }
  return await stages.run("connect", (checkpoint) => collapseOnto(raw, picks, checkpoint));
}

export const coverageAxisMethod: ReturnType<typeof sizedMethod> = sizedMethod({
  name: "coverage-axis",
  usual: USUAL_VERTICES,
  most: Infinity,
  tolerance: 2 * TOLERANCE,
  async prepare(solid, stages): Promise<Family<MedialMesh>> {
    // Another stream than the axis's: balls pass through their own samples, and would cover those for free.
    const raw = await rawMedialAxis(solid, stages), random = seededRandom(~stages.seed);
    const samples = evenSamples(solid.mesh, SAMPLES, random).positions, trials: Trial[] = [];
    const coverAt = (dilation: number): CoverStart => startingCover(coverProblem(raw, samples, dilation), random);
    return async (vertices, stages) => {
      const trial = await stages.run("dilation", (checkpoint) => searchDilation(coverAt, trials, vertices, checkpoint));
      return await skeletonOf(raw, trial, stages);
    };
  },
});
