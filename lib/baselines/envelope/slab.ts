/**
 * Standard medial primitives. Each is the union of the balls (c, r) interpolated over a vertex, edge or face, and its
 * field is the least |x − c| − r among them: the exact distance outside, and no more than the depth inside.
 */
import type { Simplex } from "../../geometry/medial_mesh.ts";
import { add, cross, dot, norm, scale, sub, type Vec3 } from "../../geometry/vector.ts";

/** x, y, z and the radius. */
export type Ball = [number, number, number, number];

export const centreOf = (ball: Ball): Vec3 => [ball[0], ball[1], ball[2]];

export function ballsOf(positions: Float64Array, radii: Float64Array, element: Simplex): Ball[] {
  return element.map((v) => [positions[3 * v], positions[3 * v + 1], positions[3 * v + 2], radii[v]]);
}

/** The plane of a slab's centres. Its two tangent planes have the normals −slope ± cosine·normal. */
export interface SlabPlane {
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

/** A packed primitive: three balls, then normal, slope, duals and cosine. A cone repeats a ball, and has cosine 0. */
export const SLAB_SIZE = 25;

export function packSlab([a, b = a, c = b]: Ball[], slabs: Float64Array, at: number): void {
  const plane = slabPlane(a, b, c);
  for (let k = 0; k < 4; k++) {
    slabs[at + k] = a[k];
    slabs[at + 4 + k] = b[k];
    slabs[at + 8 + k] = c[k];
  }
  if (!plane) return;
  for (let k = 0; k < 3; k++) {
    slabs[at + 12 + k] = plane.normal[k];
    slabs[at + 15 + k] = plane.slope[k];
    slabs[at + 18 + k] = plane.duals[0][k];
    slabs[at + 21 + k] = plane.duals[1][k];
  }
  slabs[at + 24] = plane.cosine;
}

/** The best ball lies past the point's projection on the axis, by its distance from the axis times tan(half angle). */
function coneField(balls: Float64Array, a: number, b: number, x: number, y: number, z: number): number {
  const ux = balls[b] - balls[a], uy = balls[b + 1] - balls[a + 1], uz = balls[b + 2] - balls[a + 2];
  const px = x - balls[a], py = y - balls[a + 1], pz = z - balls[a + 2], growth = balls[b + 3] - balls[a + 3];
  const uu = ux * ux + uy * uy + uz * uz, side = uu - growth * growth;
  let t = growth > 0 ? 1 : 0;
  if (side > 0) {
    const pu = px * ux + py * uy + pz * uz, off = (px * px + py * py + pz * pz) * uu - pu * pu;
    t = (off > 0 ? pu + growth * Math.sqrt(off / side) : pu) / uu;
    t = t < 0 ? 0 : t > 1 ? 1 : t;
  }
  const dx = px - t * ux, dy = py - t * uy, dz = pz - t * uz;
  return Math.sqrt(dx * dx + dy * dy + dz * dz) - balls[a + 3] - t * growth;
}

/** The lesser of `limit` and the field of the primitive packed at `at`. */
export function slabField(slabs: Float64Array, at: number, x: number, y: number, z: number, limit: number): number {
  const cosine = slabs[at + 24];
  let s = -1, t = -1, rest = -1;
  if (cosine > 0) {
    const px = x - slabs[at], py = y - slabs[at + 1], pz = z - slabs[at + 2];
    const gx = slabs[at + 15], gy = slabs[at + 16], gz = slabs[at + 17];
    const height = Math.abs(px * slabs[at + 12] + py * slabs[at + 13] + pz * slabs[at + 14]);
    const toPlane = height * cosine - slabs[at + 3] - (px * gx + py * gy + pz * gz);
    if (toPlane >= limit) return limit;
    const shift = height / cosine, qx = px + shift * gx, qy = py + shift * gy, qz = pz + shift * gz;
    s = qx * slabs[at + 18] + qy * slabs[at + 19] + qz * slabs[at + 20];
    t = qx * slabs[at + 21] + qy * slabs[at + 22] + qz * slabs[at + 23];
    rest = 1 - s - t;
    if (s >= 0 && t >= 0 && rest >= 0) return toPlane;
  }
  // The field is convex in the weights, so its least value lies on a side that the free optimum is beyond.
  if (t < 0) limit = Math.min(limit, coneField(slabs, at, at + 4, x, y, z));
  if (s < 0) limit = Math.min(limit, coneField(slabs, at, at + 8, x, y, z));
  if (rest < 0) limit = Math.min(limit, coneField(slabs, at + 4, at + 8, x, y, z));
  return limit;
}
