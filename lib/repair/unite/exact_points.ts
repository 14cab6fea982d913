/** The points where triangles with integer corners cut each other, as exact fractions behind a floating-point filter. */
import type { Mesh } from "../../geometry/mesh.ts";

/** Coordinates are integers no larger than this. */
export const LATTICE = 2 ** 49;

/** x, y, z and a positive denominator; or a plane, as the form that vanishes on it. */
type Four = [bigint, bigint, bigint, bigint];

const signOf = (x: bigint): number => x > 0n ? 1 : x < 0n ? -1 : 0;
const apply = (plane: Four, p: Four): bigint => plane[0] * p[0] + plane[1] * p[1] + plane[2] * p[2] + plane[3] * p[3];

function minor(a: Four, b: Four, c: Four, i: number, j: number, k: number): bigint {
  return a[i] * (b[j] * c[k] - b[k] * c[j]) - a[j] * (b[i] * c[k] - b[k] * c[i]) + a[k] * (b[i] * c[j] - b[j] * c[i]);
}

/** The plane through three points, and equally the point on three planes. */
function incident(a: Four, b: Four, c: Four): Four {
  return [minor(a, b, c, 1, 2, 3), -minor(a, b, c, 0, 2, 3), minor(a, b, c, 0, 1, 3), -minor(a, b, c, 0, 1, 2)];
}

/** The mesh's vertices, followed by the points added. */
export class ExactPoints {
  /** x, y, z of each point, to within 1. */
  readonly rounded: number[];
  private readonly fractions = new Map<number, Four>();
  private readonly planes = new Map<number, Four>();

  constructor(private readonly mesh: Mesh) {
    this.rounded = Array.from(mesh.positions);
  }

  private fraction(p: number): Four {
    const xyz = this.rounded;
    return this.fractions.get(p) ?? [BigInt(xyz[3 * p]), BigInt(xyz[3 * p + 1]), BigInt(xyz[3 * p + 2]), 1n];
  }

  private plane(t: number): Four {
    const corner = (k: number): Four => this.fraction(this.mesh.triangles[3 * t + k]);
    if (!this.planes.has(t)) this.planes.set(t, incident(corner(0), corner(1), corner(2)));
    return this.planes.get(t)!;
  }

  private add(point: Four): number {
    const p = this.rounded.length / 3;
    this.fractions.set(p, point[3] > 0n ? point : point.map((x) => -x) as Four);
    for (let k = 0; k < 3; k++) this.rounded.push(Number(point[k]) / Number(point[3]));
    return p;
  }

  /** Adds the point where the line through vertices a and b meets the plane of a triangle. */
  addPiercing(a: number, b: number, t: number): number {
    const from = this.fraction(a), to = this.fraction(b);
    const fromHeight = apply(this.plane(t), from), toHeight = apply(this.plane(t), to);
    return this.add(from.map((x, k) => x * toHeight - to[k] * fromHeight) as Four);
  }

  /** Adds the point where the planes of three triangles meet. */
  addMeeting(s: number, t: number, u: number): number {
    return this.add(incident(this.plane(s), this.plane(t), this.plane(u)));
  }

  /** The points in order from `from` to `to`, between which they lie. */
  sortAlong(from: number, to: number, points: number[]): number[] {
    const steps = [0, 1, 2].map((k) => Math.abs(this.rounded[3 * to + k] - this.rounded[3 * from + k]));
    const axis = steps.indexOf(Math.max(...steps));
    const compare = (p: number, q: number): number => {
      const a = this.fraction(p), b = this.fraction(q);
      return signOf(a[axis] * b[3] - b[axis] * a[3]);
    };
    const direction = compare(to, from);
    return points.sort((p, q) => direction * compare(p, q));
  }

  /** 1 if p, q, r turn counter-clockwise in the plane of axes i and j, −1 if clockwise, 0 if they are in line. */
  turn(p: number, q: number, r: number, i: number, j: number): number {
    const xyz = this.rounded;
    const ux = xyz[3 * q + i] - xyz[3 * p + i], uy = xyz[3 * q + j] - xyz[3 * p + j];
    const vx = xyz[3 * r + i] - xyz[3 * p + i], vy = xyz[3 * r + j] - xyz[3 * p + j];
    const area = ux * vy - uy * vx, error = 4 * (Math.abs(ux) + Math.abs(uy) + Math.abs(vx) + Math.abs(vy) + 2);
    if (Math.abs(area) > error) return Math.sign(area);
    return signOf(minor(this.fraction(p), this.fraction(q), this.fraction(r), i, j, 3));
  }
}
