/** Coverage Axis (Dou et al. 2022): the fewest dilated medial balls that cover the surface, joined by Q-MAT. */
import { seededRandom } from "../../base/random.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds } from "../../geometry/mesh.ts";
import { evenSamples } from "../../geometry/sampling.ts";
import { distance, lerp, pointAt } from "../../geometry/vector.ts";
import { type Family, searchSizes, type Trial } from "../budget.ts";
import { rawMedialAxis } from "../mat/mat.ts";
import { collapseOnto } from "../qmat/collapse.ts";
import { sizedMethod } from "../sized_method.ts";
import type { Stages } from "../stages.ts";
import type { CoverProblem } from "./cover_search.ts";
import { type CoverStart, leastCover, startingCover } from "./set_cover.ts";

const SAMPLES = 2000;
/** Samples come in spatial order, so a run of them can be passed over at once. */
const RUN = 16;
/** The paper's aim. */
const USUAL_VERTICES = 400;
/** In dilations. Without it, a few large balls would be picked from tens of thousands that each hold most samples. */
const CANDIDATE_SPACING = 0.25;
/** The search ends within this share of the wanted count. */
const TOLERANCE = 0.05;
/**
 * The count of balls falls about as dilation^−0.8, so the search varies a size that is proportional to that power. On a
 * usual shape the size is 25 times the count. Its range gives dilations from 1 to 0.0001.
 */
const SIZE_PER_BALL = 25, SIZES = { least: 96, most: 152_000 };
const dilationOf = (size: number): number => (SIZES.least / size) ** 1.25;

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

/** HiGHS's cover, with a warning if it may not be the least. */
async function solvedCover(start: CoverStart, dilation: number, stages: Stages): Promise<number[]> {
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
async function skeletonOf(
  raw: MedialMesh,
  { size, result: start }: Trial<CoverStart>,
  stages: Stages,
): Promise<MedialMesh> {
  const dilation = dilationOf(size), missed = SAMPLES - new Set(start.sets.flat()).size;
  const picks = stages.options.budget
    ? start.picks.map((i) => start.sources[i])
    : await solvedCover(start, dilation, stages);
  if (missed > 0) {
    stages.warnings.push(
      `no ball reaches ${missed} of the ${SAMPLES} samples at a dilation of ${dilation.toPrecision(2)}`,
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
    // The samples differ from the axis's own, which its balls pass through and would cover without any dilation.
    const raw = await rawMedialAxis(solid, stages), random = seededRandom(~stages.seed);
    const samples = evenSamples(solid.mesh, SAMPLES, random).positions;
    let sizePerBall = SIZE_PER_BALL;
    const attempt = (size: number): Promise<Trial<CoverStart>> =>
      stages.run("dilation", () => {
        const result = startingCover(coverProblem(raw, samples, dilationOf(size)), random);
        sizePerBall = size / result.picks.length;
        return { size, count: result.picks.length, result };
      });
    return async (vertices, stages) => {
      const sizes = { ...SIZES, first: sizePerBall * vertices };
      const trials = await searchSizes(attempt, sizes, (1 - TOLERANCE) * vertices, (1 + TOLERANCE) * vertices);
      trials.sort((a, b) => Math.abs(a.count - vertices) - Math.abs(b.count - vertices));
      return await skeletonOf(raw, trials[0], stages);
    };
  },
});
