/**
 * The similarity that best lays one surface on another, whatever their axes, by iterated closest points. Unlike shapes
 * fit about equally badly in several orientations, so points are compared by how far they protrude too.
 */
import { determinant, Matrix, SingularValueDecomposition } from "ml-matrix";
import { sum } from "simple-statistics";
import { Matrix4, Quaternion, Vector3 } from "three";
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { surfaceArea } from "../../geometry/mesh.ts";
import { thicknessAt } from "../../geometry/queries/medial_ball.ts";
import { evenSamples } from "../../geometry/sampling.ts";
import type { Solid } from "../../geometry/solid.ts";
import { distance, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { affine, bestMotion, type Correspondence, transformed } from "./similarity.ts";

/** Samples of a surface. */
interface Cloud {
  positions: Float64Array;
  normals: Float64Array;
  /** Their thickness, and their protrusion at each width. As ranks from 0 to 1, so a stubby leg is like a long one. */
  features: number[][];
}

interface Fit {
  matrix: Matrix4;
  /** The mean squared difference between paired samples and between landmarks. */
  misfit: number;
}

const SAMPLES = 400, DENSE_SAMPLES = 5000, ROUGH_STEPS = 4, FINALISTS = 6, FINE_STEPS = 10;
/** For shapes of unit size, the distances that count as much as a radian of normal and a feature's whole range. */
const PER_RADIAN = 0.2, PER_RANK = 0.5;
/** The widths, in square roots of the area, at which a surface is smoothed: about those of a head and of a trunk. */
const WIDTHS = [0.12, 0.22];
/** Fits whose rotations differ by less than this count as one. */
const DISTINCT_ANGLE = Math.PI / 4;
/** The best fit is in doubt if another's misfit is within DOUBT times its own, and tied with it within TIED. */
const DOUBT = 1.25, TIED = 1.1;
/** Two samplings of one shape differ by about this, so smaller misfits cannot be told apart. */
const SAMPLING_MISFIT = 0.006;

function ranksOf(values: number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  return values.map((value) => sorted.indexOf(value) / values.length);
}

/** How far a point stands out of the Gaussian mean of a surface, given as many points. */
function protrusion(p: Vec3, normal: Vec3, surface: Float64Array, width: number): number {
  let height = 0, total = 0;
  for (let i = 0; i < surface.length; i += 3) {
    const x = p[0] - surface[i], y = p[1] - surface[i + 1], z = p[2] - surface[i + 2];
    const weight = Math.exp(-(x * x + y * y + z * z) / (2 * width * width));
    height += weight * (x * normal[0] + y * normal[1] + z * normal[2]);
    total += weight;
  }
  return height / total;
}

function cloudOf(solid: Solid, seed: number): Cloud {
  const random = seededRandom(seed), { positions, normals } = evenSamples(solid.mesh, SAMPLES, random);
  const dense = evenSamples(solid.mesh, DENSE_SAMPLES, random).positions, unit = Math.sqrt(surfaceArea(solid.mesh));
  const ranked = (feature: (p: Vec3, normal: Vec3) => number): number[] =>
    ranksOf(Array.from({ length: SAMPLES }, (_, i) => feature(pointAt(positions, i), pointAt(normals, i))));
  // Rounded, or the ranks on a plate would be noise.
  const thickness = ranked((p, normal) => Math.fround(thicknessAt(solid, p, normal)));
  const protrusions = WIDTHS.map((width) => ranked((p, normal) => protrusion(p, normal, dense, width * unit)));
  return { positions, normals, features: [thickness, ...protrusions] };
}

/** The 24 rotations that take the source's principal axes to the target's. */
function principalStarts(source: Cloud, target: Cloud): Matrix4[] {
  const [from, to] = [source, target].map(({ positions }) => {
    const points = Matrix.from1DArray(SAMPLES, 3, positions), mean = points.mean("column");
    const axes = new SingularValueDecomposition(points.subRowVector(mean)).rightSingularVectors;
    return { mean, axes, spread: points.norm() };
  });
  return [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]].flatMap((order) =>
    [[1, 1], [1, -1], [-1, 1], [-1, -1]].map(([first, second]) => {
      const axes = to.axes.subMatrixColumn(order).mulColumn(0, first).mulColumn(1, second);
      axes.mulColumn(2, Math.sign(determinant(axes) * determinant(from.axes)));
      return affine(axes.mmul(from.axes.transpose()).mul(to.spread / from.spread), from.mean, to.mean);
    })
  );
}

/** Pairs each sample of either cloud with the most alike of the other. `unlike` is the cost of two samples' features. */
function closestPairs(
  source: Cloud,
  target: Cloud,
  unlike: Float64Array,
  matrix: Matrix4,
): { pairs: Correspondence[]; misfit: number } {
  const p = transformed(source.positions, matrix);
  const m = transformed(source.normals, new Matrix4().extractRotation(matrix));
  const { positions: q, normals: n } = target;
  const least = new Float64Array(2 * SAMPLES).fill(Infinity), partners = new Uint32Array(2 * SAMPLES);
  for (let i = 0; i < SAMPLES; i++) {
    for (let j = 0; j < SAMPLES; j++) {
      const x = p[3 * i] - q[3 * j], y = p[3 * i + 1] - q[3 * j + 1], z = p[3 * i + 2] - q[3 * j + 2];
      const cosine = m[3 * i] * n[3 * j] + m[3 * i + 1] * n[3 * j + 1] + m[3 * i + 2] * n[3 * j + 2];
      const cost = x * x + y * y + z * z + 2 * PER_RADIAN ** 2 * (1 - cosine) + unlike[SAMPLES * i + j];
      if (cost < least[i]) [least[i], partners[i]] = [cost, j];
      if (cost < least[SAMPLES + j]) [least[SAMPLES + j], partners[SAMPLES + j]] = [cost, i];
    }
  }
  const pairs = Array.from(partners, (other, k) => {
    const [i, j] = k < SAMPLES ? [k, other] : [other, k - SAMPLES];
    return { from: pointAt(source.positions, i), to: pointAt(q, j), weight: 1 / partners.length };
  });
  return { pairs, misfit: least.reduce((sum, cost) => sum + cost) / least.length };
}

const rotationOf = ({ matrix }: Fit): Quaternion =>
  new Quaternion().setFromRotationMatrix(new Matrix4().extractRotation(matrix));

/** The fits, the best first, less any that is turned much like a better one. */
function distinct(fits: readonly Fit[]): Fit[] {
  const kept: Fit[] = [];
  for (const fit of fits.toSorted((a, b) => a.misfit - b.misfit)) {
    if (kept.every((other) => rotationOf(other).angleTo(rotationOf(fit)) > DISTINCT_ANGLE)) kept.push(fit);
  }
  return kept;
}

/** The similarity from source to target, which never mirrors, and whether a quite different one does almost as well. */
export async function findOrientation(
  source: Solid,
  target: Solid,
  landmarks: readonly Correspondence[],
  checkpoint: Checkpoint,
): Promise<{ matrix: Matrix4; ambiguous: boolean }> {
  const from = cloudOf(source, 1), to = cloudOf(target, 4), starts = principalStarts(from, to);
  const unlike = new Float64Array(SAMPLES ** 2).map((_, k) =>
    sum(from.features.map((ranks, f) => (PER_RANK * (ranks[k / SAMPLES | 0] - to.features[f][k % SAMPLES])) ** 2))
  );
  let done = 0;
  const iterate = async (matrix: Matrix4, steps: number): Promise<Fit> => {
    await checkpoint(done++ / (starts.length + FINALISTS));
    for (let step = 0; step < steps; step++) {
      matrix = bestMotion([...closestPairs(from, to, unlike, matrix).pairs, ...landmarks], "similarity");
    }
    const missed = landmarks.map(({ from, to, weight }) =>
      weight * distance(new Vector3(...from).applyMatrix4(matrix).toArray(), to) ** 2
    );
    return { matrix, misfit: closestPairs(from, to, unlike, matrix).misfit + sum(missed) };
  };
  const rough: Fit[] = [], fine: Fit[] = [];
  for (const start of starts) rough.push(await iterate(start, ROUGH_STEPS));
  for (const { matrix } of distinct(rough).slice(0, FINALISTS)) fine.push(await iterate(matrix, FINE_STEPS));
  const fits = distinct(fine), [best, second] = fits;
  // Shapes from one collection mostly share their axes, so in a tie the source stays as it stands.
  const tied = fits.filter(({ misfit }) => misfit <= TIED * best.misfit);
  const { matrix } = tied.find((fit) => rotationOf(fit).angleTo(new Quaternion()) < DISTINCT_ANGLE) ?? best;
  return { matrix, ambiguous: second?.misfit <= DOUBT * Math.max(best.misfit, SAMPLING_MISFIT) };
}
