/** The stiffness of a trilinear, linear-elastic unit cube. */
import { Matrix } from "ml-matrix";
import { add, dot, scale, type Vec3 } from "../../geometry/vector.ts";
import { CORNERS, shapeFunctions } from "./grid.ts";

const GAUSS_POINTS = CORNERS.map((corner) => corner.map((side) => 0.5 + (side - 0.5) / Math.sqrt(3)) as Vec3);

/** A shape function is linear along each axis, so a difference across the cube is its derivative. */
function shapeGradients(p: Vec3): Vec3[] {
  const sides = [0, 1, 2].map((k) => [0, 1].map((side) => shapeFunctions(p.with(k, side) as Vec3)));
  return CORNERS.map((_, a) => sides.map(([low, high]) => high[a] - low[a]) as Vec3);
}

/** K₀, 24 by 24, for a Young's modulus of 1. Its block a, b is ∫ λ ∇Nₐ∇N_bᵀ + μ ∇N_b∇Nₐᵀ + μ (∇Nₐ·∇N_b) I. */
export function voxelStiffness(poisson: number): Matrix {
  const mu = 1 / (2 + 2 * poisson), lambda = 2 * mu * poisson / (1 - 2 * poisson), stiffness = new Matrix(24, 24);
  for (const gradients of GAUSS_POINTS.map(shapeGradients)) {
    for (let row = 0; row < 24; row++) {
      for (let column = 0; column < 24; column++) {
        const a = gradients[row / 3 | 0], b = gradients[column / 3 | 0], i = row % 3, j = column % 3;
        const term = lambda * a[i] * b[j] + mu * (a[j] * b[i] + (i === j ? dot(a, b) : 0));
        stiffness.set(row, column, stiffness.get(row, column) + term / 8);
      }
    }
  }
  return stiffness;
}

/** Pᵀ K P, where P interpolates the corners of one eighth of a cell from those of the cell. */
export function seenFromParent(stiffness: Matrix, eighth: Vec3): Matrix {
  const weights = new Matrix(CORNERS.map((corner) => shapeFunctions(scale(add(eighth, corner), 0.5))));
  const interpolation = weights.kroneckerProduct(Matrix.eye(3));
  return interpolation.transpose().mmul(stiffness).mmul(interpolation);
}
