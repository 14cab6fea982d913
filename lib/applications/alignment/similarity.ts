/** The rotation, scale and shift that best lay one surface on another, whatever their axes. */
import { determinant, Matrix, SingularValueDecomposition } from "ml-matrix";
import { Matrix4, Quaternion, Vector3 } from "three";
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { castRay } from "../../geometry/queries/bvh_queries.ts";
import { sampleSurface } from "../../geometry/sampling.ts";
import type { Solid } from "../../geometry/solid.ts";
import { addScaled, distance, pointAt, scale, type Vec3 } from "../../geometry/vector.ts";

/** A point of the source, the point of the target that it should reach, and how much that matters. */
export interface Tie {
  from: Vec3;
  to: Vec3;
  weight: number;
}

/** Oriented samples of a surface. Two clouds that are compared have equally many. */
interface Cloud {
  positions: Float64Array;
  normals: Float64Array;
  /** The logarithm of the solid's thickness under each point. */
  thickness?: Float64Array;
}

/** For shapes of about unit size, the distances that count as much as a radian of normal and a factor e of thickness. */
const PER_RADIAN = 0.1, PER_THICKNESS = 0.05;
/** Fits whose rotations differ by less than this count as one. */
const DISTINCT_ANGLE = Math.PI / 4;
const SAMPLES = 400, ROUGH_STEPS = 5, FINALISTS = 6, FINE_STEPS = 12;

export function transformed(positions: Float64Array, matrix: Matrix4): Float64Array {
  const moved = new Float64Array(positions.length), p = new Vector3();
  for (let i = 0; i < moved.length; i += 3) p.fromArray(positions, i).applyMatrix4(matrix).toArray(moved, i);
  return moved;
}

function cloudOf({ mesh, bvh, size }: Solid, seed: number): Cloud {
  const { positions, normals } = sampleSurface(mesh, SAMPLES, seededRandom(seed));
  const thickness = new Float64Array(SAMPLES).map((_, i) => {
    const inward = scale(pointAt(normals, i), -1), start = addScaled(pointAt(positions, i), inward, 1e-6 * size);
    return Math.log(0.02 * size + castRay(bvh, ...start, ...inward, size));
  });
  return { positions, normals, thickness };
}

function affine(linear: Matrix, from: number[], to: number[]): Matrix4 {
  const shift = Matrix.columnVector(to).sub(linear.mmul(Matrix.columnVector(from)));
  return new Matrix4().fromArray(linear.clone().addColumn(shift).addRow([0, 0, 0, 1]).to1DArray()).transpose();
}

/** Horn's closed form. A similarity's scale treats both sides alike, and so cannot shrink the source to a point. */
export function bestMotion(ties: readonly Tie[], kind: "rigid" | "similarity"): Matrix4 {
  const total = ties.reduce((sum, { weight }) => sum + weight, 0);
  const [[from, a], [to, b]] = (["from", "to"] as const).map((side) => {
    const mean = ties.reduce((sum, tie) => addScaled(sum, tie[side], tie.weight / total), [0, 0, 0] as Vec3);
    return [mean, new Matrix(ties.map((tie) => scale(addScaled(tie[side], mean, -1), Math.sqrt(tie.weight))))] as const;
  });
  const { leftSingularVectors: u, rightSingularVectors: v } = new SingularValueDecomposition(b.transpose().mmul(a));
  const rotation = u.mulColumn(2, Math.sign(determinant(u) * determinant(v))).mmul(v.transpose());
  return affine(kind === "rigid" ? rotation : rotation.mul(b.norm() / a.norm()), from, to);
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

/** Pairs each point of either cloud with the most alike of the other, and gives their mean squared difference. */
export function partnersOf(source: Cloud, target: Cloud): { pairs: [number, number][]; misfit: number } {
  const { positions: p, normals: m, thickness: s } = source, { positions: q, normals: n, thickness: t } = target;
  const count = p.length / 3, least = new Float64Array(2 * count).fill(Infinity), partner = new Uint32Array(2 * count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      const x = p[3 * i] - q[3 * j], y = p[3 * i + 1] - q[3 * j + 1], z = p[3 * i + 2] - q[3 * j + 2];
      const cosine = m[3 * i] * n[3 * j] + m[3 * i + 1] * n[3 * j + 1] + m[3 * i + 2] * n[3 * j + 2];
      const thicker = s && t ? PER_THICKNESS * (s[i] - t[j]) : 0;
      const cost = x * x + y * y + z * z + 2 * PER_RADIAN ** 2 * (1 - cosine) + thicker * thicker;
      if (cost < least[i]) [least[i], partner[i]] = [cost, j];
      if (cost < least[count + j]) [least[count + j], partner[count + j]] = [cost, i];
    }
  }
  return {
    pairs: Array.from(partner, (other, k) => k < count ? [k, other] : [other, k - count]),
    misfit: least.reduce((sum, cost) => sum + cost) / least.length,
  };
}

function closestTies(source: Cloud, target: Cloud, matrix: Matrix4): { ties: Tie[]; misfit: number } {
  const growth = Math.log(matrix.getMaxScaleOnAxis());
  const { pairs, misfit } = partnersOf({
    positions: transformed(source.positions, matrix),
    normals: transformed(source.normals, new Matrix4().extractRotation(matrix)),
    thickness: source.thickness?.map((thickness) => thickness + growth),
  }, target);
  const weight = 1 / pairs.length, { positions: from } = source, { positions: to } = target;
  const ties = pairs.map(([i, j]) => ({ from: pointAt(from, i), to: pointAt(to, j), weight }));
  return { ties, misfit };
}

interface Fit {
  matrix: Matrix4;
  misfit: number;
}

/** Iterated closest points. */
function iterateClosest(source: Cloud, target: Cloud, landmarks: readonly Tie[], matrix: Matrix4, steps: number): Fit {
  for (let step = 0; step < steps; step++) {
    matrix = bestMotion([...closestTies(source, target, matrix).ties, ...landmarks], "similarity");
  }
  const missed = landmarks.map(({ from, to, weight }) =>
    weight * distance(new Vector3(...from).applyMatrix4(matrix).toArray(), to) ** 2
  );
  return { matrix, misfit: missed.reduce((sum, x) => sum + x, closestTies(source, target, matrix).misfit) };
}

const turnOf = ({ matrix }: Fit): Quaternion =>
  new Quaternion().setFromRotationMatrix(new Matrix4().extractRotation(matrix));

/** The best fits, in order, less any that is turned much like a better one. */
function distinct(fits: readonly Fit[]): Fit[] {
  const kept: Fit[] = [];
  for (const fit of fits.toSorted((a, b) => a.misfit - b.misfit)) {
    if (kept.every((other) => turnOf(other).angleTo(turnOf(fit)) > DISTINCT_ANGLE)) kept.push(fit);
  }
  return kept;
}

/** The similarities from source to target that fit best, each turned another way, the best first. None mirrors. */
export async function findSimilarities(
  source: Solid,
  target: Solid,
  landmarks: readonly Tie[],
  checkpoint: Checkpoint,
): Promise<Fit[]> {
  const from = cloudOf(source, 1), to = cloudOf(target, 4), starts = principalStarts(from, to);
  const rough: Fit[] = [], fine: Fit[] = [];
  for (const start of starts) {
    await checkpoint(rough.length / (starts.length + FINALISTS));
    rough.push(iterateClosest(from, to, landmarks, start, ROUGH_STEPS));
  }
  for (const { matrix } of distinct(rough).slice(0, FINALISTS)) {
    fine.push(iterateClosest(from, to, landmarks, matrix, FINE_STEPS));
    await checkpoint((starts.length + fine.length) / (starts.length + FINALISTS));
  }
  return distinct(fine);
}
