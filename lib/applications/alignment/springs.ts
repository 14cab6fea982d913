/** What pulls on an elastic body. */
import type { Vec3 } from "../../geometry/vector.ts";

/** A point that moves with a body: a weighted mean of up to four of its nodes. */
export interface Stencil {
  nodes: number[];
  weights: number[];
}

export const atNode = (node: number): Stencil => ({ nodes: [node], weights: [1] });

export function placeOf({ nodes, weights }: Stencil, positions: Float64Array): Vec3 {
  let x = 0, y = 0, z = 0;
  for (let k = 0; k < nodes.length; k++) {
    x += weights[k] * positions[3 * nodes[k]];
    y += weights[k] * positions[3 * nodes[k] + 1];
    z += weights[k] * positions[3 * nodes[k] + 2];
  }
  return [x, y, z];
}

export function placesOf(stencils: readonly Stencil[], positions: Float64Array): Float64Array {
  const places = new Float64Array(3 * stencils.length);
  stencils.forEach((stencil, i) => places.set(placeOf(stencil, positions), 3 * i));
  return places;
}

/** Where the entry in row j and column k of a symmetric matrix is kept, at 3j + k. */
const ENTRY = [0, 3, 4, 3, 1, 5, 4, 5, 2];

/** Springs on some points of a body. All those on one point add up to the energy xᵀMx − 2bᵀx. */
export class Springs {
  private readonly nodes: Uint32Array;
  private readonly weights: Float64Array;
  private readonly starts: Uint32Array;
  /** M for each point: xx, yy, zz, xy, xz, yz. */
  private readonly matrices: Float64Array;
  /** b for each point. */
  private readonly loads: Float64Array;

  constructor(points: readonly Stencil[]) {
    this.nodes = Uint32Array.from(points.flatMap(({ nodes }) => nodes));
    this.weights = Float64Array.from(points.flatMap(({ weights }) => weights));
    this.starts = new Uint32Array(points.length + 1);
    points.forEach(({ nodes }, i) => this.starts[i + 1] = this.starts[i] + nodes.length);
    this.matrices = new Float64Array(6 * points.length);
    this.loads = new Float64Array(3 * points.length);
  }

  release(): void {
    this.matrices.fill(0);
    this.loads.fill(0);
  }

  /** Adds stiffness·|x − goal|² + across·(normal·(x − goal))² for a point. */
  pull(point: number, goal: Vec3, stiffness: number, normal: Vec3 = [0, 0, 0], across: number = 0): void {
    for (let j = 0; j < 3; j++) {
      for (let k = 0; k < 3; k++) {
        const entry = across * normal[j] * normal[k] + (j === k ? stiffness : 0);
        if (j <= k) this.matrices[6 * point + ENTRY[3 * j + k]] += entry;
        this.loads[3 * point + j] += entry * goal[k];
      }
    }
  }

  /** Adds the springs' share to the right-hand side and the diagonal of the nodes' system. */
  addTerms(load: Float64Array, diagonal: Float64Array): void {
    const { nodes, weights, starts, matrices, loads } = this;
    for (let i = 0; i + 1 < starts.length; i++) {
      for (let at = starts[i]; at < starts[i + 1]; at++) {
        for (let k = 0; k < 3; k++) {
          load[3 * nodes[at] + k] += weights[at] * loads[3 * i + k];
          diagonal[3 * nodes[at] + k] += weights[at] * weights[at] * matrices[6 * i + k];
        }
      }
    }
  }

  /** Adds their share of the system's product with `v`. */
  addProduct(v: Float64Array, out: Float64Array): void {
    const { nodes, weights, starts, matrices: m } = this;
    for (let i = 0, j = 0; i + 1 < starts.length; i++, j += 6) {
      let x = 0, y = 0, z = 0;
      for (let at = starts[i]; at < starts[i + 1]; at++) {
        const n = 3 * nodes[at], weight = weights[at];
        x += weight * v[n];
        y += weight * v[n + 1];
        z += weight * v[n + 2];
      }
      const fx = m[j] * x + m[j + 3] * y + m[j + 4] * z, fy = m[j + 3] * x + m[j + 1] * y + m[j + 5] * z;
      const fz = m[j + 4] * x + m[j + 5] * y + m[j + 2] * z;
      for (let at = starts[i]; at < starts[i + 1]; at++) {
        const n = 3 * nodes[at], weight = weights[at];
        out[n] += weight * fx;
        out[n + 1] += weight * fy;
        out[n + 2] += weight * fz;
      }
    }
  }
}
