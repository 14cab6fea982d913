/**
 * Consistency: a closed surface that winds once round its element has one radius per direction exactly when every
 * point x of it faces away from its foot, n·(x − cp(x)) > 0. On a triangle that product is linear within each Voronoi
 * region of the element, so it is least at a corner of one of the pieces that the regions cut.
 */
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { areaNormal, cross, length3, sub, type Vec3 } from "../geometry/vector.ts";
import { cornersOf, type Element } from "../primitives/element.ts";

/** Rounding turns a triangle's normal by about 10⁻¹⁶ over its ratio of area to squared side. Below this it is a sliver. */
const SLIVER = 1e-7;

const foot = newFoot();

/**
 * The least cosine between a triangle's normal and its points' directions; −∞ for a sliver too thin to tell. Once it is
 * known to be no more than `enough`, any such value is given.
 */
export type Facing = (a: Vec3, b: Vec3, c: Vec3, enough?: number) => number;

export function facingOf(element: Element, sliver: number = SLIVER): Facing {
  const corners = cornersOf(element);
  const isFace = corners.length === 3;
  const up: Vec3 = isFace ? areaNormal(corners[0], corners[1], corners[2]) : [0, 0, 0];
  // The planes between a face's regions: one on each side, and one across each end of each side.
  const walls = !isFace ? [] : corners.flatMap((p, k) => {
    const q = corners[(k + 1) % 3], along = sub(q, p);
    return [{ origin: p, normal: cross(along, up) }, { origin: p, normal: along }, { origin: q, normal: along }];
  });
  // This is the hot loop of refinement, so it makes no vectors: `n` holds the unit normal of the triangle in hand.
  const n: Vec3 = [0.5, 0.5, 0.5];
  const height = (normal: Vec3, p: Vec3, origin: Vec3): number =>
    normal[0] * (p[0] - origin[0]) + normal[1] * (p[1] - origin[1]) + normal[2] * (p[2] - origin[2]);
  /** At the point a + s·(b − a) + t·(c − a). */
  const cosineAt = (a: Vec3, b: Vec3, c: Vec3, s: number, t: number): number => {
    const x = a[0] + s * (b[0] - a[0]) + t * (c[0] - a[0]);
    const y = a[1] + s * (b[1] - a[1]) + t * (c[1] - a[1]);
    const z = a[2] + s * (b[2] - a[2]) + t * (c[2] - a[2]);
    const radius = closestOnSimplex(element.corners, x, y, z, foot);
    return (n[0] * (x - foot[0]) + n[1] * (y - foot[1]) + n[2] * (z - foot[2])) / (radius || 1);
  };
  /** Twice the area of pqr, seen along the face's normal. */
  const shadowArea = (p: Vec3, q: Vec3, r: Vec3): number => {
    const ux = q[0] - p[0], uy = q[1] - p[1], uz = q[2] - p[2], vx = r[0] - p[0], vy = r[1] - p[1], vz = r[2] - p[2];
    return up[0] * (uy * vz - uz * vy) + up[1] * (uz * vx - ux * vz) + up[2] * (ux * vy - uy * vx);
  };
  return (a, b, c, enough = -Infinity): number => {
    const ux = b[0] - a[0], uy = b[1] - a[1], uz = b[2] - a[2], vx = c[0] - a[0], vy = c[1] - a[1], vz = c[2] - a[2];
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
    const length = length3(nx, ny, nz);
    if (length <= sliver * (ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz)) return -Infinity;
    n[0] = nx / length;
    n[1] = ny / length;
    n[2] = nz / length;
    let least = cosineAt(a, b, c, 0, 0);
    if (least > enough) least = Math.min(least, cosineAt(b, c, a, 0, 0));
    if (least > enough) least = Math.min(least, cosineAt(c, a, b, 0, 0));
    if (!isFace || least <= enough) return least;
    // With the whole face behind the triangle's plane, so is every foot.
    if (height(n, a, corners[0]) > 0 && height(n, a, corners[1]) > 0 && height(n, a, corners[2]) > 0) return least;
    // Where the triangle's sides pass from one region to the next.
    for (const { origin, normal } of walls) {
      const onA = height(normal, a, origin), onB = height(normal, b, origin), onC = height(normal, c, origin);
      if (onA * onB < 0) least = Math.min(least, cosineAt(a, b, c, onA / (onA - onB), 0));
      if (onB * onC < 0) least = Math.min(least, cosineAt(b, c, a, onB / (onB - onC), 0));
      if (onC * onA < 0) least = Math.min(least, cosineAt(c, a, b, onC / (onC - onA), 0));
    }
    // Where regions meet within the triangle, which is straight above or below a corner of the face.
    for (const p of corners) {
      const wa = shadowArea(p, b, c), wb = shadowArea(p, c, a), wc = shadowArea(p, a, b);
      if (wa * wb <= 0 || wb * wc <= 0) continue;
      least = Math.min(least, cosineAt(a, b, c, wb / (wa + wb + wc), wc / (wa + wb + wc)));
    }
    return least;
  };
}
