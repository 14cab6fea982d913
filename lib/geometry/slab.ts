/**
 * Standard medial primitives (paper 3.1). Each is the union of the balls (c, r) interpolated over a vertex, edge or face,
 * and its field is the least |x − c| − r among them: the exact distance outside, and no more than the depth inside.
 */
import type { Simplex } from "./medial_mesh.ts";
import { add, cross, dot, length3, norm, scale, sub, type Vec3 } from "./vector.ts";

/** x, y, z and the radius. */
export type Ball = [number, number, number, number];

export const centreOf = (ball: Ball): Vec3 => [ball[0], ball[1], ball[2]];

export function ballsOf(positions: Float64Array, radii: Float64Array, element: Simplex): Ball[] {
  return element.map((v) => [positions[3 * v], positions[3 * v + 1], positions[3 * v + 2], radii[v]]);
}

/** The plane of a slab's centres. Its two tangent planes have the normals −slope ± cosine·normal. */
interface SlabPlane {
  normal: Vec3;
  /** The gradient of the radius within the plane. */
  slope: Vec3;
  /** √(1 − |slope|²) */
  cosine: number;
  /** The gradients of the second and the third barycentric weight. */
  duals: [Vec3, Vec3];
}

/** There is none if the centres are collinear or the radius grows faster than they move: cones then bound the slab. */
export function slabPlane(a: Ball, b: Ball, c: Ball): SlabPlane | undefined {
  const u = sub(centreOf(b), centreOf(a)), v = sub(centreOf(c), centreOf(a)), across = cross(u, v), area = norm(across);
  if (!(area > 1e-9 * (dot(u, u) + dot(v, v)))) return undefined;
  const normal = scale(across, 1 / area), s = scale(cross(v, normal), 1 / area), t = scale(cross(normal, u), 1 / area);
  const slope = add(scale(s, b[3] - a[3]), scale(t, c[3] - a[3])), squared = dot(slope, slope);
  return squared < 1 ? { normal, slope, cosine: Math.sqrt(1 - squared), duals: [s, t] } : undefined;
}

/** Some points, with the least field that has been found at each. */
export class Probes {
  readonly fields: Float64Array;
  /** The weights of the first and the second corner in the ball that gives that field. */
  readonly weights: Float64Array;

  constructor(readonly positions: Float64Array) {
    const count = positions.length / 3;
    this.fields = new Float64Array(count);
    this.weights = new Float64Array(2 * count);
  }
}

/** A sphere, cone or slab. A cone repeats its second ball, and a sphere its first. */
export class Slab {
  private readonly plane?: SlabPlane;
  /** A ball that holds it. */
  private readonly bound: Ball;

  constructor(readonly a: Ball, readonly b: Ball = a, readonly c: Ball = b) {
    this.plane = b === c ? undefined : slabPlane(a, b, c);
    const x = (2 * a[0] + b[0] + c[0]) / 4, y = (2 * a[1] + b[1] + c[1]) / 4, z = (2 * a[2] + b[2] + c[2]) / 4;
    const reach = (ball: Ball): number => length3(ball[0] - x, ball[1] - y, ball[2] - z) + ball[3];
    this.bound = [x, y, z, Math.max(reach(a), reach(b), reach(c))];
  }

  /** Lowers the field of probe i to this primitive's, and tells whether that was less. */
  lowers(probes: Probes, i: number): boolean {
    const { positions, fields } = probes, { bound } = this;
    const dx = positions[3 * i] - bound[0], dy = positions[3 * i + 1] - bound[1], dz = positions[3 * i + 2] - bound[2];
    const reach = fields[i] + bound[3];
    if (dx * dx + dy * dy + dz * dz >= reach * reach) return false;
    return this.b === this.c ? coneLowers(this.a, this.b, 0, probes, i) : this.faceLowers(probes, i);
  }

  private faceLowers(probes: Probes, i: number): boolean {
    const { a, b, c, plane } = this, { positions, fields, weights } = probes;
    let s = -1, t = -1, rest = -1;
    if (plane) {
      const { normal, slope, cosine, duals } = plane;
      const px = positions[3 * i] - a[0], py = positions[3 * i + 1] - a[1], pz = positions[3 * i + 2] - a[2];
      const height = Math.abs(px * normal[0] + py * normal[1] + pz * normal[2]);
      const toPlane = height * cosine - a[3] - (px * slope[0] + py * slope[1] + pz * slope[2]);
      if (toPlane >= fields[i]) return false;
      const shift = height / cosine, qx = px + shift * slope[0], qy = py + shift * slope[1], qz = pz + shift * slope[2];
      s = qx * duals[0][0] + qy * duals[0][1] + qz * duals[0][2];
      t = qx * duals[1][0] + qy * duals[1][1] + qz * duals[1][2];
      rest = 1 - s - t;
      if (s >= 0 && t >= 0 && rest >= 0) {
        fields[i] = toPlane;
        weights[2 * i] = rest;
        weights[2 * i + 1] = s;
        return true;
      }
    }
    // The field is convex in the weights, so its least value lies on a side that the free optimum is beyond.
    const onAB = t < 0 && coneLowers(a, b, 0, probes, i);
    const onBC = rest < 0 && coneLowers(b, c, 1, probes, i);
    const onCA = s < 0 && coneLowers(c, a, 2, probes, i);
    return onAB || onBC || onCA;
  }
}

/**
 * The same for the side that begins at corner `first`. The best ball lies past the point's projection on the axis, by
 * its distance from the axis times tan(half angle).
 */
function coneLowers(a: Ball, b: Ball, first: number, { positions, fields, weights }: Probes, i: number): boolean {
  const ux = b[0] - a[0], uy = b[1] - a[1], uz = b[2] - a[2], growth = b[3] - a[3];
  const px = positions[3 * i] - a[0], py = positions[3 * i + 1] - a[1], pz = positions[3 * i + 2] - a[2];
  const uu = ux * ux + uy * uy + uz * uz, side = uu - growth * growth;
  let t = growth > 0 ? 1 : 0;
  if (side > 0) {
    const pu = px * ux + py * uy + pz * uz, off = (px * px + py * py + pz * pz) * uu - pu * pu;
    const reach = fields[i] + (growth > 0 ? b[3] : a[3]);
    if (off >= reach * reach * uu) return false;
    t = (off > 0 ? pu + growth * Math.sqrt(off / side) : pu) / uu;
    t = t < 0 ? 0 : t > 1 ? 1 : t;
  }
  const dx = px - t * ux, dy = py - t * uy, dz = pz - t * uz;
  const field = Math.sqrt(dx * dx + dy * dy + dz * dz) - a[3] - t * growth;
  if (field >= fields[i]) return false;
  fields[i] = field;
  weights[2 * i] = first === 0 ? 1 - t : first === 1 ? 0 : t;
  weights[2 * i + 1] = first === 0 ? t : first === 1 ? 1 - t : 0;
  return true;
}
