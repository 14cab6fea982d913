/** Cholesky factorisation that stores each row from its first entry on, for the coarsest grid. */
import { SLOTS, type StiffnessMatrix } from "./stiffness_matrix.ts";

/** Voxels that hang by a corner make the matrix singular, so its diagonal grows by this share. */
const SHIFT = 1e-10;

/** Σ a[i + k]·b[j + k] over k < count. */
export function dotRun(a: Float64Array, i: number, b: Float64Array, j: number, count: number): number {
  let even = 0, odd = 0, k = 0;
  for (; k + 1 < count; k += 2) {
    even += a[i + k] * b[j + k];
    odd += a[i + k + 1] * b[j + k + 1];
  }
  return even + odd + (k < count ? a[i + k] * b[j + k] : 0);
}

export class Skyline {
  /** The first column of each row. */
  private readonly firsts: Int32Array;
  /** Entry i, j is at origins[i] + j. */
  private readonly origins: Int32Array;
  private readonly entries: Float64Array;

  constructor({ columns, blocks, nodes }: StiffnessMatrix) {
    const firstOf = (row: number): number => columns.subarray(SLOTS * row, SLOTS * (row + 1)).find((j) => j >= 0)!;
    this.firsts = Int32Array.from({ length: 3 * nodes.length }, (_, i) => firstOf(i / 3 | 0));
    this.origins = new Int32Array(this.firsts.length);
    let size = 0;
    this.firsts.forEach((first, i) => {
      this.origins[i] = size - first;
      size += i + 1 - first;
    });
    this.entries = new Float64Array(size);
    columns.forEach((column, slot) => {
      for (let k = 0; k < 9 && column >= 0; k++) {
        const i = 3 * (slot / SLOTS | 0) + (k / 3 | 0), j = column + k % 3;
        if (j <= i) this.entries[this.origins[i] + j] = blocks[9 * slot + k] * (i === j ? 1 + SHIFT : 1);
      }
    });
    this.factorise();
  }

  private factorise(): void {
    const { firsts, origins, entries } = this;
    for (let i = 0; i < firsts.length; i++) {
      for (let j = firsts[i]; j <= i; j++) {
        const from = Math.max(firsts[i], firsts[j]), at = origins[i] + j;
        const rest = entries[at] - dotRun(entries, origins[i] + from, entries, origins[j] + from, j - from);
        entries[at] = j < i ? rest / entries[origins[j] + j] : Math.sqrt(Math.max(rest, SHIFT * entries[at]));
      }
    }
  }

  /** u = K⁻¹ f */
  solve(f: Float64Array, u: Float64Array): void {
    const { firsts, origins, entries } = this;
    for (let i = 0; i < u.length; i++) {
      u[i] = (f[i] - dotRun(entries, origins[i] + firsts[i], u, firsts[i], i - firsts[i])) / entries[origins[i] + i];
    }
    for (let i = u.length - 1; i >= 0; i--) {
      const origin = origins[i], x = u[i] / entries[origin + i];
      u[i] = x;
      for (let j = firsts[i]; j < i; j++) u[j] -= entries[origin + j] * x;
    }
  }
}
