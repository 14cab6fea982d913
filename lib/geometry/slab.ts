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

  /** The field at a point, or `limit` if that is less. */
  field(x: number, y: number, z: number, limit: number): number {
    const { a, b, c, plane, bound } = this;
    const dx = x - bound[0], dy = y - bound[1], dz = z - bound[2], reach = limit + bound[3];
    if (dx * dx + dy * dy + dz * dz >= reach * reach) return limit;
    if (b === c) return Math.min(limit, coneField(a, b, x, y, z));
    let s = -1, t = -1, rest = -1;
    if (plane) {
      const { normal, slope, cosine, duals } = plane;
      const px = x - a[0], py = y - a[1], pz = z - a[2];
      const height = Math.abs(px * normal[0] + py * normal[1] + pz * normal[2]);
      const toPlane = height * cosine - a[3] - (px * slope[0] + py * slope[1] + pz * slope[2]);
      if (toPlane >= limit) return limit;
      const shift = height / cosine, qx = px + shift * slope[0], qy = py + shift * slope[1], qz = pz + shift * slope[2];
      s = qx * duals[0][0] + qy * duals[0][1] + qz * duals[0][2];
      t = qx * duals[1][0] + qy * duals[1][1] + qz * duals[1][2];
      rest = 1 - s - t;
      if (s >= 0 && t >= 0 && rest >= 0) return toPlane;
    }
    // The field is convex in the weights, so its least value lies on a side that the free optimum is beyond.
    if (t < 0) limit = Math.min(limit, coneField(a, b, x, y, z));
    if (rest < 0) limit = Math.min(limit, coneField(b, c, x, y, z));
    return s < 0 ? Math.min(limit, coneField(c, a, x, y, z)) : limit;
  }
}

/** The best ball lies past the point's projection on the axis, by its distance from the axis times tan(half angle). */
function coneField(a: Ball, b: Ball, x: number, y: number, z: number): number {
  const ux = b[0] - a[0], uy = b[1] - a[1], uz = b[2] - a[2], growth = b[3] - a[3];
  const px = x - a[0], py = y - a[1], pz = z - a[2];
  const uu = ux * ux + uy * uy + uz * uz, side = uu - growth * growth;
  let t = growth > 0 ? 1 : 0;
  if (side > 0) {
    const pu = px * ux + py * uy + pz * uz, off = (px * px + py * py + pz * pz) * uu - pu * pu;
    t = (off > 0 ? pu + growth * Math.sqrt(off / side) : pu) / uu;
    t = t < 0 ? 0 : t > 1 ? 1 : t;
  }
  return length3(px - t * ux, py - t * uy, pz - t * uz) - a[3] - t * growth;
}
