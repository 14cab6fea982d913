/** Rigid motions and similarities between points. */
import { determinant, Matrix, SingularValueDecomposition } from "ml-matrix";
import { Matrix4, Vector3 } from "three";
import { addScaled, dot, sub, type Vec3 } from "../../geometry/vector.ts";

/** A point of the source, the point of the target that it should reach, and how much that matters. */
export interface Correspondence {
  from: Vec3;
  to: Vec3;
  weight: number;
}

export function transformed(positions: Float64Array, matrix: Matrix4): Float64Array {
  const moved = new Float64Array(positions.length), p = new Vector3();
  for (let i = 0; i < moved.length; i += 3) p.fromArray(positions, i).applyMatrix4(matrix).toArray(moved, i);
  return moved;
}

/** The map that takes `from` to `to`, with this linear part. */
export function affine(linear: Matrix, from: number[], to: number[]): Matrix4 {
  const shift = Matrix.columnVector(to).sub(linear.mmul(Matrix.columnVector(from)));
  return new Matrix4().fromArray(linear.clone().addColumn(shift).addRow([0, 0, 0, 1]).to1DArray()).transpose();
}

/** Horn's closed form. A similarity's scale treats both sides alike, and so cannot shrink the source to a point. */
export function bestMotion(pairs: readonly Correspondence[], kind: "rigid" | "similarity"): Matrix4 {
  const total = pairs.reduce((sum, { weight }) => sum + weight, 0), covariance = new Matrix(3, 3);
  const [from, to] = (["from", "to"] as const).map((side) =>
    pairs.reduce((sum, pair) => addScaled(sum, pair[side], pair.weight / total), [0, 0, 0] as Vec3)
  );
  let before = 0, after = 0;
  for (const pair of pairs) {
    const a = sub(pair.from, from), b = sub(pair.to, to);
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) covariance.set(i, j, covariance.get(i, j) + pair.weight * b[i] * a[j]);
    }
    before += pair.weight * dot(a, a);
    after += pair.weight * dot(b, b);
  }
  const { leftSingularVectors: u, rightSingularVectors: v } = new SingularValueDecomposition(covariance);
  const rotation = u.mulColumn(2, Math.sign(determinant(u) * determinant(v))).mmul(v.transpose());
  return affine(kind === "rigid" ? rotation : rotation.mul(Math.sqrt(after / before)), from, to);
}
