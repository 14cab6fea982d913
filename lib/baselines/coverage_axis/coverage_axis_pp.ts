/** Coverage Axis++ (Wang, Dou et al. 2024): medial balls picked in turn for coverage and spread, joined by Q-MAT. */
import { seededRandom } from "../../base/random.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { evenSamples } from "../../geometry/sampling.ts";
import { distanceAt, type Vec3 } from "../../geometry/vector.ts";
import type { Family } from "../budget.ts";
import { rawMedialAxis } from "../mat/mat.ts";
import { pointsOf } from "../points.ts";
import { collapseOnto } from "../qmat/collapse.ts";
import { sizedMethod } from "../sized_method.ts";

// The authors' settings.
const SAMPLES = 1500, DILATION = 0.02, RADIUS_WEIGHT = 0.1;

type Balls = Pick<MedialMesh, "positions" | "radii">;

/** The factor that makes standard scores of values. Their mean is left out, since it changes no ranking. */
function inverseDeviation(values: Float64Array): number {
  let sum = 0, squares = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  for (let i = 0; i < values.length; i++) squares += (values[i] - sum / values.length) ** 2;
  return squares > 0 ? Math.sqrt((values.length - 1) / squares) : 0;
}

/**
 * Each pick has the largest z(uncovered samples that it covers) + z(distance to the nearest pick) − 0.1·r_max / r.
 * The authors stop once all is covered. Here the dilation is then halved, so that any count can be had.
 */
export function* pickBalls({ positions, radii }: Balls, samples: Vec3[]): Generator<number, void> {
  const count = radii.length, largest = radii.reduce((a, b) => Math.max(a, b));
  const gains = new Float64Array(count), away = new Float64Array(count), picks = new Set<number>();
  let dilation = 2 * DILATION, uncovered: Vec3[] = [];
  const covers = (i: number, p: Vec3): boolean =>
    (positions[3 * i] - p[0]) ** 2 + (positions[3 * i + 1] - p[1]) ** 2 + (positions[3 * i + 2] - p[2]) ** 2 <
      (radii[i] + dilation) ** 2;
  const credit = (p: Vec3, gain: number): void => {
    for (let i = 0; i < count; i++) if (covers(i, p)) gains[i] += gain;
  };
  while (picks.size < count) {
    if (uncovered.length === 0) {
      dilation /= 2;
      uncovered = samples.filter((p) => !picks.values().some((i) => covers(i, p)));
      for (const p of uncovered) credit(p, 1);
    }
    const perGain = inverseDeviation(gains), perDistance = inverseDeviation(away);
    let best = -1, most = -Infinity;
    for (let i = 0; i < count; i++) {
      const score = perGain * gains[i] + perDistance * away[i] - RADIUS_WEIGHT * largest / radii[i];
      if (score >= most && !picks.has(i)) [best, most] = [i, score];
    }
    for (let i = 0; i < count; i++) away[i] = Math.min(distanceAt(positions, i, best), picks.size ? away[i] : Infinity);
    for (const p of uncovered) if (covers(best, p)) credit(p, -1);
    uncovered = uncovered.filter((p) => !covers(best, p));
    picks.add(best);
    yield best;
  }
}

export const coverageAxisPpMethod: ReturnType<typeof sizedMethod> = sizedMethod({
  name: "coverage-axis-pp",
  usual: 50,
  most: SAMPLES,
  async prepare(solid, stages): Promise<Family<MedialMesh>> {
    // The authors take as candidates either these Voronoi balls or random inner ones, which fit less well.
    const raw = await rawMedialAxis(solid, stages);
    const { positions } = evenSamples(solid.mesh, SAMPLES, seededRandom(~stages.seed));
    const sequence = pickBalls(raw, pointsOf(positions));
    const picks: number[] = [];
    return async (vertices, stages) => {
      await stages.run("pick", async (checkpoint) => {
        while (picks.length < Math.min(vertices, raw.radii.length)) {
          picks.push(sequence.next().value!);
          await checkpoint(picks.length / vertices);
        }
      });
      return await stages.run("connect", (checkpoint) => collapseOnto(raw, picks.slice(0, vertices), checkpoint));
    };
  },
});
