/** Levenberg–Marquardt for a function whose residuals each depend on few of its variables. */
import type { Checkpoint } from "../base/progress.ts";
import { conjugateGradients, type LinearSystem } from "./conjugate_gradients.ts";
import { inner, plus } from "./vectors.ts";

/** The entries of a Jacobian's column that are not zero. */
interface Column {
  rows: Uint32Array;
  slopes: Float64Array;
}

type Residuals = (x: Float64Array) => Float64Array;

const MOST_STEPS = 30, MOST_DAMPING = 1e4;
/** It stops once a step lowers the sum of squares by less than this share. */
const LEAST_GAIN = 1e-3;

function columnOf(residualsAt: Residuals, x: Float64Array, here: Float64Array, i: number, delta: number): Column {
  const there = residualsAt(x.with(i, x[i] + delta)), rows: number[] = [];
  for (let row = 0; row < here.length; row++) if (Math.abs(there[row] - here[row]) > 1e-5 * delta) rows.push(row);
  return { rows: Uint32Array.from(rows), slopes: Float64Array.from(rows, (row) => (there[row] - here[row]) / delta) };
}

function along({ rows, slopes }: Column, v: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < rows.length; k++) sum += slopes[k] * v[rows[k]];
  return sum;
}

/** Solves (JᵀJ + damping·diag JᵀJ)·step = −Jᵀr. */
function stepOf(columns: readonly Column[], residuals: Float64Array, damping: number): Float64Array {
  const diagonal = Float64Array.from(columns, ({ slopes }) => inner(slopes, slopes) || 1);
  const image = new Float64Array(residuals.length);
  const system: LinearSystem = {
    multiply(v, out): void {
      image.fill(0);
      columns.forEach(({ rows, slopes }, i) => {
        for (let k = 0; k < rows.length; k++) image[rows[k]] += slopes[k] * v[i];
      });
      columns.forEach((column, i) => out[i] = along(column, image) + damping * diagonal[i] * v[i]);
    },
    precondition: (r, out): void => out.set(r.map((x, i) => x / diagonal[i])),
  };
  const step = new Float64Array(columns.length), load = Float64Array.from(columns, (c) => -along(c, residuals));
  let count = 0, enough: number | undefined;
  for (const { size } of conjugateGradients(system, step, load)) {
    enough ??= 1e-6 * size;
    if (size <= enough || count++ === columns.length) break;
  }
  return step;
}

/** A local minimum of the sum of squared residuals. The Jacobian is by forward differences over `delta`. */
export async function leastSquares(
  residualsAt: Residuals,
  start: Float64Array,
  delta: number,
  checkpoint: Checkpoint,
): Promise<Float64Array> {
  let x = start, residuals = residualsAt(x), damping = 0.01;
  for (let count = 0; count < MOST_STEPS; count++) {
    const columns: Column[] = [], before = inner(residuals, residuals);
    for (let i = 0; i < x.length; i++) {
      await checkpoint((count + i / x.length) / MOST_STEPS);
      columns.push(columnOf(residualsAt, x, residuals, i, delta));
    }
    for (; damping < MOST_DAMPING; damping *= 5) {
      const next = plus(x, stepOf(columns, residuals, damping), 1), there = residualsAt(next);
      if (!(inner(there, there) < before)) continue;
      [x, residuals] = [next, there];
      damping /= 5;
      break;
    }
    if (inner(residuals, residuals) >= (1 - LEAST_GAIN) * before) break;
  }
  return x;
}
