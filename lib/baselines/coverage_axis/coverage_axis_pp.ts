/** Coverage Axis++ (Wang, Dou et al. 2024): inner balls picked one at a time for coverage and spread, joined by Q-MAT. */
import { ShapeError } from "../../base/errors.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { type Random, seededRandom } from "../../base/random.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds } from "../../geometry/mesh.ts";
import { encloses } from "../../geometry/queries/bvh_queries.ts";
import { evenSamples } from "../../geometry/sampling.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { distanceAt, length3, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { rawMedialAxis } from "../mat/mat.ts";
import { collapseOnto } from "../qmat/collapse.ts";
import { sizedMethod } from "../sized_method.ts";

// The authors' settings.
const SAMPLES = 1500, RANDOM_POINTS = 500_000, DILATION = 0.02, RADIUS_WEIGHT = 0.1;

type Balls = Pick<MedialMesh, "positions" | "radii">;

/** Those of the random points in the bounding box that lie inside, each with its distance to the surface. */
async function innerBalls(solid: Solid, random: Random, checkpoint: Checkpoint): Promise<Balls> {
  const { min, max } = bounds(solid.mesh.positions), positions: number[] = [], radii: number[] = [];
  const along = (k: number): number => min[k] + random() * (max[k] - min[k]);
  for (let i = 0; i < RANDOM_POINTS; i++) {
    if (i % 1024 === 0) await checkpoint(i / RANDOM_POINTS);
    const p: Vec3 = [along(0), along(1), along(2)];
    if (!encloses(solid.bvh, p[0], p[1], p[2])) continue;
    positions.push(p[0], p[1], p[2]);
    radii.push(clearance(solid, p));
  }
  if (radii.length === 0) throw new ShapeError(`the solid is too thin to hold any of ${RANDOM_POINTS} random points`);
  return { positions: Float64Array.from(positions), radii: Float64Array.from(radii) };
}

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

/** The axis with each picked ball in the place of the ball that is most like it, and those places. */
function embedded(axis: MedialMesh, balls: Balls, picks: readonly number[]): [MedialMesh, number[]] {
  const positions = axis.positions.slice(), radii = axis.radii.slice(), pins = new Set<number>();
  for (const pick of picks.slice(0, radii.length)) {
    const [x, y, z] = pointAt(balls.positions, pick), radius = balls.radii[pick];
    let nearest = -1, least = Infinity;
    for (let v = 0; v < radii.length; v++) {
      const apart = length3(positions[3 * v] - x, positions[3 * v + 1] - y, positions[3 * v + 2] - z);
      const hausdorff = apart + Math.abs(radii[v] - radius);
      if (hausdorff < least && !pins.has(v)) [nearest, least] = [v, hausdorff];
    }
    positions.set([x, y, z], 3 * nearest);
    radii[nearest] = radius;
    pins.add(nearest);
  }
  return [{ ...axis, positions, radii }, [...pins]];
}

export const coverageAxisPpMethod: ReturnType<typeof sizedMethod> = sizedMethod({
  name: "coverage-axis-pp",
  usual: 50,
  most: SAMPLES,
  async prepare(solid, stages) {
    const raw = await rawMedialAxis(solid, stages), random = seededRandom(~stages.seed);
    const { positions } = evenSamples(solid.mesh, SAMPLES, random);
    const balls = await stages.run("candidates", (checkpoint) => innerBalls(solid, random, checkpoint));
    const sequence = pickBalls(balls, Array.from({ length: SAMPLES }, (_, i) => pointAt(positions, i)));
    const picks: number[] = [];
    return async (vertices, stages) => {
      await stages.run("pick", async (checkpoint) => {
        while (picks.length < Math.min(vertices, balls.radii.length)) {
          picks.push(sequence.next().value!);
          await checkpoint(picks.length / vertices);
        }
      });
      const [axis, pins] = embedded(raw, balls, picks.slice(0, vertices));
      return await stages.run("connect", (checkpoint) => collapseOnto(axis, pins, checkpoint));
    };
  },
});
