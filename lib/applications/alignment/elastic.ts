/**
 * An as-rigid-as-possible body (Sorkine and Alexa 2007): the volume and the surface are each one.
 * Its energy is Σ_cells Σ_edges w·|e − R·ē|², where ē is an edge at rest and R the cell's best rotation.
 */
import { Matrix3, Quaternion } from "three";
import type { Graph } from "../../geometry/graph.ts";
import { conjugateGradients, type LinearSystem } from "../../numerics/conjugate_gradients.ts";
import { rotateTowards } from "./rotations.ts";
import type { Springs } from "./springs.ts";

export interface Material {
  /** Two nodes for each edge. */
  edges: Uint32Array;
  /** The w of each edge, in each cell that has it. */
  weights: Float64Array;
  /** The edges that rotate together: cell c has `edges[starts[c]]` up to `edges[starts[c + 1]]`. */
  cells: Pick<Graph, "starts" | "edges">;
  /** R may also scale, by up to this factor or its inverse. */
  growth: number;
}

/** Conjugate gradients stop when the residual has fallen to this share: the rotations will change anyway. */
const RESIDUAL = 0.03, MOST_STEPS = 60;

export class ElasticBody {
  readonly positions: Float64Array;
  private readonly rotations: Quaternion[];
  private readonly restEdges: Float64Array;
  /** Each edge's w, summed over its cells. */
  private readonly stiffness: Float64Array;

  constructor(private readonly material: Material, rest: Float64Array, start: Float64Array = rest) {
    const { edges, weights, cells } = material;
    this.positions = start.slice();
    this.rotations = Array.from(cells.starts.subarray(1), () => new Quaternion());
    this.restEdges = new Float64Array(3 * weights.length)
      .map((_, i) => rest[3 * edges[2 * (i / 3 | 0) + 1] + i % 3] - rest[3 * edges[2 * (i / 3 | 0)] + i % 3]);
    this.stiffness = new Float64Array(weights.length);
    for (const e of cells.edges) this.stiffness[e] += weights[e];
  }

  /** One step towards equilibrium: the best rotations for the positions, then the best positions for those. */
  relax(springs: Springs): void {
    const { edges } = this.material, rotated = this.rotatedEdges();
    const load = new Float64Array(this.positions.length), diagonal = new Float64Array(load.length);
    for (let e = 0; e < this.stiffness.length; e++) {
      for (let k = 0, a = 3 * edges[2 * e], b = 3 * edges[2 * e + 1]; k < 3; k++) {
        load[a + k] -= rotated[3 * e + k];
        load[b + k] += rotated[3 * e + k];
        diagonal[a + k] += this.stiffness[e];
        diagonal[b + k] += this.stiffness[e];
      }
    }
    springs.addTerms(load, diagonal);
    this.solve(springs, load, diagonal);
  }

  /** For each edge, Σ w·R·ē over its cells. */
  private rotatedEdges(): Float64Array {
    const { positions: p, restEdges: rest, material: { edges, weights, cells, growth } } = this;
    const rotated = new Float64Array(rest.length), covariance = new Matrix3(), rotation = new Matrix3();
    // Their entries, column by column.
    const a = covariance.elements, r = rotation.elements;
    for (let c = 0; c + 1 < cells.starts.length; c++) {
      let squared = 0, trace = 0;
      for (let k = 0; k < 9; k++) a[k] = 0;
      for (let at = cells.starts[c]; at < cells.starts[c + 1]; at++) {
        const e = cells.edges[at], x = rest[3 * e], y = rest[3 * e + 1], z = rest[3 * e + 2];
        squared += weights[e] * (x * x + y * y + z * z);
        for (let k = 0; k < 3; k++) {
          const now = weights[e] * (p[3 * edges[2 * e + 1] + k] - p[3 * edges[2 * e] + k]);
          a[k] += now * x;
          a[3 + k] += now * y;
          a[6 + k] += now * z;
        }
      }
      rotateTowards(covariance, this.rotations[c], rotation);
      for (let k = 0; k < 9; k++) trace += r[k] * a[k];
      const scale = Math.min(growth, Math.max(1 / growth, trace / (squared || 1)));
      for (let at = cells.starts[c]; at < cells.starts[c + 1]; at++) {
        const e = cells.edges[at], x = rest[3 * e], y = rest[3 * e + 1], z = rest[3 * e + 2], w = scale * weights[e];
        for (let k = 0; k < 3; k++) rotated[3 * e + k] += w * (r[k] * x + r[3 + k] * y + r[6 + k] * z);
      }
    }
    return rotated;
  }

  private multiply(springs: Springs, v: Float64Array, out: Float64Array): void {
    const { stiffness, material: { edges } } = this;
    out.fill(0);
    for (let e = 0; e < stiffness.length; e++) {
      const a = 3 * edges[2 * e], b = 3 * edges[2 * e + 1], w = stiffness[e];
      const x = w * (v[b] - v[a]), y = w * (v[b + 1] - v[a + 1]), z = w * (v[b + 2] - v[a + 2]);
      out[a] -= x;
      out[a + 1] -= y;
      out[a + 2] -= z;
      out[b] += x;
      out[b + 1] += y;
      out[b + 2] += z;
    }
    springs.addProduct(v, out);
  }

  /** Conjugate gradients with a diagonal preconditioner, from the present positions. `residual` comes as the load. */
  private solve(springs: Springs, residual: Float64Array, diagonal: Float64Array): void {
    const inverse = diagonal.map((d) => d > 0 ? 1 / d : 0);
    const system: LinearSystem = {
      multiply: (v, out) => this.multiply(springs, v, out),
      precondition(r, out): void {
        for (let i = 0; i < r.length; i++) out[i] = inverse[i] * r[i];
      },
    };
    const image = new Float64Array(residual.length);
    system.multiply(this.positions, image);
    for (let i = 0; i < image.length; i++) residual[i] -= image[i];
    let steps = 0, enough: number | undefined;
    for (const { size } of conjugateGradients(system, this.positions, residual)) {
      // The floor keeps rounding noise from moving a piece that no spring holds.
      enough ??= Math.max(RESIDUAL ** 2 * size, 1e-22);
      if (size <= enough || steps++ === MOST_STEPS) return;
    }
  }
}
