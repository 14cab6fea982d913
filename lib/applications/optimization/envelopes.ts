/**
 * Generalized enveloping primitives with few radii, and the derivatives of φ = r(d) − ‖x − cp(x)‖, which is minus the
 * paper's implicit function. Radii rₖ along directions dₖ are blended as 1/r(d)² = Σ wₖ(d)/rₖ², with
 * wₖ ∝ max(0, d·dₖ)². Equal radii give the standard primitive, and a vertex's primitive or an edge's section is convex.
 */
import { add, addScaled, cross, dot, length3, norm, scale, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { CORNERS } from "./grid.ts";

export const VERTEX_RADII = 8, RING_RADII = 4, EDGE_RADII = 3 * RING_RADII;

/** For an edge, n runs along it, u points towards its reference, and w = n × u. */
type Frame = [n: Vec3, u: Vec3, w: Vec3];

export interface Envelope {
  /** Its one or two vertices of the graph. */
  readonly element: readonly number[];
  readonly corners: readonly Vec3[];
  readonly radii: Float64Array;
  readonly frame: Frame;
  /** φ at a point, or −∞ if it is plainly below −`reach`. */
  depth(x: number, y: number, z: number, reach: number): number;
  /** Adds `weight` times the derivatives of φ at a point to those that it keeps. */
  differentiate(x: number, y: number, z: number, weight: number): void;
  /** The sums so far. */
  derivatives(): { corners: Vec3[]; radii: Float64Array };
}

/** Directions to the corners of a cube, scaled so that Σ max(0, q·dₖ)² = ‖q‖². */
const DIAGONALS = Float64Array.from(CORNERS.flat(), (side) => side - 0.5);

export class VertexEnvelope implements Envelope {
  readonly frame: Frame = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  private readonly largest: number;
  private readonly byCentre = new Float64Array(3);
  private readonly byRadii = new Float64Array(VERTEX_RADII);

  constructor(readonly element: readonly number[], readonly corners: readonly Vec3[], readonly radii: Float64Array) {
    this.largest = Math.max(...radii);
  }

  /** (‖q‖ / r)² */
  private gauge(x: number, y: number, z: number): number {
    let sum = 0;
    for (let k = 0; k < VERTEX_RADII; k++) {
      const along = (x * DIAGONALS[3 * k] + y * DIAGONALS[3 * k + 1] + z * DIAGONALS[3 * k + 2]) / this.radii[k];
      if (along > 0) sum += along * along;
    }
    return sum;
  }

  depth(x: number, y: number, z: number, reach: number): number {
    const centre = this.corners[0], qx = x - centre[0], qy = y - centre[1], qz = z - centre[2];
    const rho = length3(qx, qy, qz);
    if (rho > this.largest + reach) return -Infinity;
    return rho > 0 ? rho / Math.sqrt(this.gauge(qx, qy, qz)) - rho : this.largest;
  }

  differentiate(x: number, y: number, z: number, weight: number): void {
    const { radii, byCentre, byRadii } = this, q = sub([x, y, z], this.corners[0]), rho = norm(q);
    if (rho === 0) return;
    // φ = ρ·(m − 1), with m = gauge^−½.
    const m = 1 / Math.sqrt(this.gauge(...q)), slope = weight * rho * m ** 3;
    for (let k = 0; k < VERTEX_RADII; k++) {
      const along = q[0] * DIAGONALS[3 * k] + q[1] * DIAGONALS[3 * k + 1] + q[2] * DIAGONALS[3 * k + 2];
      if (along <= 0) continue;
      const pull = slope * along / (radii[k] * radii[k]);
      byRadii[k] += pull * along / radii[k];
      for (let i = 0; i < 3; i++) byCentre[i] += pull * DIAGONALS[3 * k + i];
    }
    for (let i = 0; i < 3; i++) byCentre[i] -= weight * (m - 1) * q[i] / rho;
  }

  derivatives(): { corners: Vec3[]; radii: Float64Array } {
    return { corners: [[...this.byCentre] as Vec3], radii: this.byRadii };
  }
}

/**
 * Three rings of radii along +u, −u, +w and −w. They are the control points of a quadratic Bézier curve along the edge,
 * so a section is four quarter ellipses. A cap's pole weighs its ring's radii equally.
 */
export class EdgeEnvelope implements Envelope {
  readonly frame: Frame;
  private readonly length: number;
  private readonly largest: number;
  /** Of the point last located: its foot's share of the edge, its offset from the foot, its ring, and ‖q‖² wₖ. */
  private t = 0.5;
  private readonly q = new Float64Array(3);
  private readonly ring = new Float64Array(RING_RADII);
  private readonly weights = new Float64Array(RING_RADII);
  /** Sums of ∇φ and of ∇φ × (x − a), both in the edge's axes, and of ∂φ/∂length. */
  private force: Vec3 = [0, 0, 0];
  private torque: Vec3 = [0, 0, 0];
  private byLength = 0;
  private readonly byRadii = new Float64Array(EDGE_RADII);

  constructor(
    readonly element: readonly number[],
    readonly corners: readonly Vec3[],
    readonly radii: Float64Array,
    private readonly reference: Vec3,
  ) {
    const n = unit(sub(corners[1], corners[0])), u = unit(addScaled(reference, n, -dot(reference, n)));
    this.frame = [n, u, cross(n, u)];
    this.length = norm(sub(corners[1], corners[0]));
    this.largest = Math.max(...radii);
  }

  /** Gives the distance to the edge. */
  private locate(x: number, y: number, z: number): number {
    const { q, frame, length } = this, a = this.corners[0];
    for (let i = 0; i < 3; i++) q[i] = (x - a[0]) * frame[i][0] + (y - a[1]) * frame[i][1] + (z - a[2]) * frame[i][2];
    const along = Math.min(Math.max(q[0], 0), length);
    this.t = along / length;
    q[0] -= along;
    return length3(q[0], q[1], q[2]);
  }

  /** (‖q‖ / r)² at the point last located. */
  private gauge(): number {
    const { q, t, radii, ring, weights } = this;
    let sum = 0;
    for (let k = 0; k < RING_RADII; k++) {
      const across = Math.max(k & 1 ? -q[1 + (k >> 1)] : q[1 + (k >> 1)], 0);
      ring[k] = (1 - t) * ((1 - t) * radii[k] + 2 * t * radii[RING_RADII + k]) + t * t * radii[2 * RING_RADII + k];
      weights[k] = across * across + q[0] * q[0] / RING_RADII;
      sum += weights[k] / (ring[k] * ring[k]);
    }
    return sum;
  }

  depth(x: number, y: number, z: number, reach: number): number {
    const rho = this.locate(x, y, z);
    if (rho > this.largest + reach) return -Infinity;
    return rho > 0 ? rho / Math.sqrt(this.gauge()) - rho : this.largest;
  }

  differentiate(x: number, y: number, z: number, weight: number): void {
    const rho = this.locate(x, y, z), { q, t, radii, ring, weights, byRadii, length } = this;
    if (rho === 0) return;
    const m = 1 / Math.sqrt(this.gauge()), slope = weight * rho * m ** 3;
    const gradient = scale([q[0], q[1], q[2]], weight * (m - 1) / rho);
    let byT = 0;
    for (let k = 0; k < RING_RADII; k++) {
      const pull = slope / (ring[k] * ring[k]), byRing = pull * weights[k] / ring[k], axis = 1 + (k >> 1);
      const middle = RING_RADII + k, last = 2 * RING_RADII + k;
      gradient[0] -= pull * q[0] / RING_RADII;
      if (k & 1 ? q[axis] < 0 : q[axis] > 0) gradient[axis] -= pull * q[axis];
      byRadii[k] += byRing * (1 - t) * (1 - t);
      byRadii[middle] += byRing * 2 * t * (1 - t);
      byRadii[last] += byRing * t * t;
      byT += byRing * 2 * ((1 - t) * (radii[middle] - radii[k]) + t * (radii[last] - radii[middle]));
    }
    // Beside the edge a move along it changes t; beyond its ends, q.
    if (q[0] === 0) gradient[0] = byT / length;
    this.byLength -= t * gradient[0];
    this.force = add(this.force, gradient);
    this.torque = add(this.torque, cross(gradient, [q[0] + t * length, q[1], q[2]]));
  }

  derivatives(): { corners: Vec3[]; radii: Float64Array } {
    const { frame: [n, u, w], torque, reference, length } = this;
    const inSpace = (v: Vec3): Vec3 => addScaled(addScaled(scale(n, v[0]), u, v[1]), w, v[2]);
    // Moving b along u turns the axes about w. Moving it along w turns them about −u, and about n as u follows the reference.
    const twist = -dot(reference, n) / dot(reference, u);
    const byB = inSpace([this.byLength, torque[2] / length, (twist * torque[0] - torque[1]) / length]);
    return { corners: [sub(scale(inSpace(this.force), -1), byB), byB], radii: this.byRadii };
  }
}
