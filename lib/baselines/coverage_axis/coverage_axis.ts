/** Coverage Axis (Dou et al. 2022): the fewest dilated medial balls that cover the surface, joined by Q-MAT. */
import type { Checkpoint } from "../../base/progress.ts";
import { type Random, seededRandom } from "../../base/random.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds } from "../../geometry/mesh.ts";
import { evenSamples } from "../../geometry/sampling.ts";
import { distance, lerp } from "../../geometry/vector.ts";
import { rawMedialAxis } from "../mat/mat.ts";
import { medialMethod } from "../medial_method.ts";
import type { Method } from "../method.ts";
import { collapseOnto } from "../qmat/collapse.ts";
import { type SimplificationOptions, verticesOf } from "../qmat/qmat.ts";
import type { CoverProblem, CoverStart } from "./cover_problem.ts";
import { leastCover, startingCover } from "./set_cover.ts";

const SAMPLES = 2000;
/** Samples come in spatial order, so a run of them can be passed over at once. */
const RUN = 16;
const FIRST_DILATION = 0.003, LEAST_DILATION = 1e-4, MOST_DILATION = 1;
/** The search ends within this share of the wanted count. */
const TOLERANCE = 0.05, ROUNDS = 10;
/** The count falls about as this power of the dilation. */
const USUAL_POWER = 0.8;

interface Trial {
  dilation: number;
  start: CoverStart;
}

/** For each ball, the samples within its radius plus the dilation. */
function coverProblem({ positions, radii }: MedialMesh, samples: Float64Array, dilation: number): CoverProblem {
  const sets = Array.from(radii, (): number[] => []);
  const holds = (v: number, x: number, y: number, z: number, margin: number): boolean =>
    (positions[3 * v] - x) ** 2 + (positions[3 * v + 1] - y) ** 2 + (positions[3 * v + 2] - z) ** 2 <=
      (radii[v] + margin) ** 2;
  for (let first = 0; 3 * first < samples.length; first += RUN) {
    const run = samples.subarray(3 * first, 3 * (first + RUN)), { min, max } = bounds(run);
    const [x, y, z] = lerp(min, max, 0.5), margin = dilation + distance(min, max) / 2;
    for (let v = 0; v < radii.length; v++) {
      if (!holds(v, x, y, z, margin)) continue;
      for (let at = 0; at < run.length; at += 3) {
        if (holds(v, run[at], run[at + 1], run[at + 2], dilation)) sets[v].push(first + at / 3);
      }
    }
  }
  return { pointCount: samples.length / 3, sets };
}

/** The dilation whose cover comes nearest to `vertices` balls, by false position on logarithmic axes. */
async function searchDilation(
  raw: MedialMesh,
  samples: Float64Array,
  vertices: number,
  random: Random,
  checkpoint: Checkpoint,
): Promise<Trial> {
  const excess = ({ start }: Trial): number => Math.log(start.picks.length / vertices);
  let best: Trial | undefined, tooMany: Trial | undefined, tooFew: Trial | undefined;
  for (let round = 0, dilation = FIRST_DILATION; round < ROUNDS; round++) {
    await checkpoint(round / ROUNDS);
    const trial = { dilation, start: startingCover(coverProblem(raw, samples, dilation), random) };
    if (!best || Math.abs(excess(trial)) < Math.abs(excess(best))) best = trial;
    if (Math.abs(excess(trial)) <= Math.log1p(TOLERANCE)) break;
    if (excess(trial) > 0) tooMany = trial;
    else tooFew = trial;
    const next = tooMany && tooFew
      ? tooMany.dilation *
        (tooFew.dilation / tooMany.dilation) ** (excess(tooMany) / (excess(tooMany) - excess(tooFew)))
      : dilation * Math.exp(Math.min(excess(trial) * (1 + round) / USUAL_POWER, 2));
    dilation = Math.min(Math.max(next, LEAST_DILATION), MOST_DILATION);
    if (dilation === trial.dilation) break;
  }
  return best!;
}

export function coverageAxisMethod(options: SimplificationOptions = {}): Method {
  const vertices = verticesOf(options);
  return medialMethod("coverage-axis", async (solid, stages) => {
    // Another stream than the axis's: balls pass through their own samples, and would cover those for free.
    const raw = await rawMedialAxis(solid, stages), random = seededRandom(~stages.seed), { warnings } = stages;
    const samples = evenSamples(solid.mesh, SAMPLES, random).positions;
    const { dilation, start } = await stages.run(
      "dilation",
      (checkpoint) => searchDilation(raw, samples, vertices, random, checkpoint),
    );
    const { picks, lowerBound, timedOut } = await stages.run("cover", () => leastCover(start, stages.options.signal));
    const bare = SAMPLES - new Set(start.sets.flat()).size, at = `at a dilation of ${dilation.toPrecision(2)}`;
    if (timedOut) warnings.push("HiGHS ran out of time, so another machine may find another cover");
    if (picks.length > lowerBound) {
      const gap = (100 * (1 - lowerBound / picks.length)).toFixed(1);
      warnings.push(
        `HiGHS stopped with a gap of ${gap}%: ${picks.length} balls ${at}, and at least ${lowerBound} needed`,
      );
    }
    if (bare > 0) warnings.push(`no ball reaches ${bare} of the ${SAMPLES} samples ${at}`);
    if (Math.abs(picks.length / vertices - 1) > 2 * TOLERANCE) {
      warnings.push(`no dilation gave about ${vertices} balls; the nearest count was ${picks.length}`);
    }
    return await stages.run("connect", (checkpoint) => collapseOnto(raw, picks, checkpoint));
  });
}
