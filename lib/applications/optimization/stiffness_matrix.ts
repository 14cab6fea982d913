/** A symmetric matrix of 3 by 3 blocks on the nodes of a grid that have material next to them. */
import { sub, type Vec3 } from "../../geometry/vector.ts";
import { CORNERS, cornerSteps, nodeCount } from "./grid.ts";

/** A node's row has a block for each of the 13 neighbours that come before it, and then its own. */
export const SLOTS = 14, OWN = 13;

/** The pairs a ≥ b of a cell's corners, and the slot that b has in the row of a. */
const PAIRS = CORNERS.flatMap((_, a) => CORNERS.slice(0, a + 1).map((_, b) => [a, b]));
const PAIR_SLOTS = Int32Array.from(PAIRS, ([a, b]) => {
  const [i, j, k] = sub(CORNERS[b], CORNERS[a]);
  return OWN + 9 * i + 3 * j + k;
});

/** The blocks of a cell's matrix, in the order that `addCell` reads them. */
export function packCell(entry: (row: number, column: number) => number): Float64Array {
  return Float64Array.from({ length: 9 * PAIRS.length }, (_, at) => {
    const [a, b] = PAIRS[at / 9 | 0];
    return entry(3 * a + (at % 9 / 3 | 0), 3 * b + at % 3);
  });
}

/** L + D + Lᵀ, of which L and D are stored. Vectors have three entries for each row. */
export class StiffnessMatrix {
  /** The row of each node of the grid, or −1. */
  readonly rowOf: Int32Array;
  /** The node of each row. */
  readonly nodes: Int32Array;
  /** For each slot three times the row of its neighbour, or −1. */
  readonly columns: Int32Array;
  readonly blocks: Float64Array;
  private readonly inverses: Float64Array;
  private readonly steps: Int32Array;

  /** A matrix of zeros on some cells, each given by its lowest node. */
  constructor(readonly grid: Vec3, cells: Int32Array) {
    const steps = cornerSteps(grid), rowOf = new Int32Array(nodeCount(grid)).fill(-1), nodes: number[] = [];
    // The cells' corners are marked, and then numbered in order.
    for (const cell of cells) for (let c = 0; c < 8; c++) rowOf[cell + steps[c]] = 0;
    for (let node = 0; node < rowOf.length; node++) {
      if (rowOf[node] < 0) continue;
      rowOf[node] = nodes.length;
      nodes.push(node);
    }
    this.steps = steps;
    this.rowOf = rowOf;
    this.nodes = Int32Array.from(nodes);
    this.columns = new Int32Array(SLOTS * nodes.length).fill(-1);
    this.blocks = new Float64Array(9 * SLOTS * nodes.length);
    this.inverses = new Float64Array(9 * nodes.length);
  }

  newVector(): Float64Array {
    return new Float64Array(3 * this.nodes.length);
  }

  /** The entry on the diagonal for one entry of a vector. */
  diagonal(entry: number): number {
    return this.blocks[9 * (SLOTS * (entry / 3 | 0) + OWN) + 4 * (entry % 3)];
  }

  addCell(cell: number, packed: Float64Array, weight: number): void {
    const { rowOf, steps, columns, blocks } = this;
    for (let a = 0, pair = 0; a < 8; a++) {
      const first = SLOTS * rowOf[cell + steps[a]];
      for (let b = 0; b <= a; b++, pair++) {
        const slot = first + PAIR_SLOTS[pair], to = 9 * slot, from = 9 * pair;
        columns[slot] = 3 * rowOf[cell + steps[b]];
        for (let k = 0; k < 9; k++) blocks[to + k] += weight * packed[from + k];
      }
    }
  }

  /** Ties one entry of a vector to the ground. */
  addSpring(entry: number, stiffness: number): void {
    this.blocks[9 * (SLOTS * (entry / 3 | 0) + OWN) + 4 * (entry % 3)] += stiffness;
  }

  /** Inverts D for the sweeps, which then leave the `held` entries at zero. */
  prepareSweeps(held: readonly number[]): void {
    const { blocks, inverses } = this, free = this.newVector().fill(1);
    for (const entry of held) free[entry] = 0;
    for (let row = 0; row < this.nodes.length; row++) {
      const at = 9 * (SLOTS * row + OWN), to = 9 * row, x = free[3 * row], y = free[3 * row + 1], z = free[3 * row + 2];
      const xx = blocks[at], yy = blocks[at + 4], zz = blocks[at + 8];
      const xy = x * y * blocks[at + 1], xz = x * z * blocks[at + 2], yz = y * z * blocks[at + 5];
      const over = 1 / (xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz));
      inverses[to] = x * over * (yy * zz - yz * yz);
      inverses[to + 4] = y * over * (xx * zz - xz * xz);
      inverses[to + 8] = z * over * (xx * yy - xy * xy);
      inverses[to + 1] = inverses[to + 3] = over * (xz * yz - xy * zz);
      inverses[to + 2] = inverses[to + 6] = over * (xy * yz - xz * yy);
      inverses[to + 5] = inverses[to + 7] = over * (xy * xz - xx * yz);
    }
  }

  /** out = K·u */
  multiply(u: Float64Array, out: Float64Array): void {
    for (let i = 0; i < u.length; i += 3) {
      out[i] = out[i + 1] = out[i + 2] = 0;
      this.gather(i, SLOTS, u, 1, out);
      this.scatter(i, u, 1, out);
    }
  }

  /** Gauss–Seidel from zero: u = (L + D)⁻¹ f. Afterwards `rest` is f − K·u, which is −Lᵀu. */
  sweepForward(f: Float64Array, u: Float64Array, rest: Float64Array): void {
    rest.set(f);
    for (let i = 0; i < u.length; i += 3) {
      this.gather(i, OWN, u, -1, rest);
      this.solveOwn(i, rest, u);
      rest[i] = rest[i + 1] = rest[i + 2] = 0;
      this.scatter(i, u, -1, rest);
    }
  }

  /** Gauss–Seidel the other way: u ← (D + Lᵀ)⁻¹ (f − L·u). */
  sweepBack(f: Float64Array, u: Float64Array, scratch: Float64Array): void {
    scratch.set(f);
    for (let i = u.length - 3; i >= 0; i -= 3) {
      this.gather(i, OWN, u, -1, scratch);
      this.solveOwn(i, scratch, u);
      this.scatter(i, u, -1, scratch);
    }
  }

  /** Adds the first `slots` blocks of the row at entry i, times sign·u, to that row of `out`. */
  private gather(i: number, slots: number, u: Float64Array, sign: number, out: Float64Array): void {
    const { columns, blocks: k } = this, first = SLOTS * (i / 3 | 0);
    let sumX = 0, sumY = 0, sumZ = 0;
    for (let slot = first; slot < first + slots; slot++) {
      const j = columns[slot], at = 9 * slot;
      if (j < 0) continue;
      const x = u[j], y = u[j + 1], z = u[j + 2];
      sumX += k[at] * x + k[at + 1] * y + k[at + 2] * z;
      sumY += k[at + 3] * x + k[at + 4] * y + k[at + 5] * z;
      sumZ += k[at + 6] * x + k[at + 7] * y + k[at + 8] * z;
    }
    out[i] += sign * sumX;
    out[i + 1] += sign * sumY;
    out[i + 2] += sign * sumZ;
  }

  /** Adds the column of Lᵀ at entry i, times sign·u there, to `out`. */
  private scatter(i: number, u: Float64Array, sign: number, out: Float64Array): void {
    const { columns, blocks: k } = this, first = SLOTS * (i / 3 | 0);
    const x = sign * u[i], y = sign * u[i + 1], z = sign * u[i + 2];
    for (let slot = first; slot < first + OWN; slot++) {
      const j = columns[slot], at = 9 * slot;
      if (j < 0) continue;
      out[j] += k[at] * x + k[at + 3] * y + k[at + 6] * z;
      out[j + 1] += k[at + 1] * x + k[at + 4] * y + k[at + 7] * z;
      out[j + 2] += k[at + 2] * x + k[at + 5] * y + k[at + 8] * z;
    }
  }

  private solveOwn(i: number, f: Float64Array, u: Float64Array): void {
    const d = this.inverses, at = 3 * i, x = f[i], y = f[i + 1], z = f[i + 2];
    u[i] = d[at] * x + d[at + 1] * y + d[at + 2] * z;
    u[i + 1] = d[at + 3] * x + d[at + 4] * y + d[at + 5] * z;
    u[i + 2] = d[at + 6] * x + d[at + 7] * y + d[at + 8] * z;
  }
}
