/**
 * Consistency: a closed surface that winds once round its element has one radius per direction exactly when every
 * point x of it faces away from its foot, n·(x − cp(x)) > 0. On a triangle that product is linear within each Voronoi
 * region of the element, so it is least at a corner of one of the pieces that the regions cut.
 */
import { closestOnSimplex, newFoot } from "../geometry/closest_point.ts";
import { addScaled, areaNormal, cross, dot, lerp, norm, pointAt, sub, type Vec3 } from "../geometry/vector.ts";
import { cornersOf, type Element } from "../primitives/element.ts";

/** Below this ratio of area to squared side, rounding can turn a triangle's normal by more than the margins used. */
const SLIVER = 1e-7;

const foot = newFoot();

/** The least cosine between a triangle's normal and its points' directions; −∞ for a sliver too thin to tell. */
export type Facing = (a: Vec3, b: Vec3, c: Vec3) => number;

export function facingOf(element: Element): Facing {
  const corners = cornersOf(element), isFace = corners.length === 3;
  const up: Vec3 = isFace ? areaNormal(corners[0], corners[1], corners[2]) : [0, 0, 0];
  // The planes between a face's regions: one on each side, and one across each end of each side.
  const walls = !isFace ? [] : corners.flatMap((p, k) => {
    const q = corners[(k + 1) % 3], along = sub(q, p);
    return [[p, cross(along, up)], [p, along], [q, along]];
  });
  return (a, b, c): number => {
    const n = areaNormal(a, b, c), length = norm(n), u = sub(b, a), v = sub(c, a);
    if (length <= SLIVER * (dot(u, u) + dot(v, v))) return -Infinity;
    const cosineAt = (x: Vec3): number => {
      const radius = closestOnSimplex(element.corners, x[0], x[1], x[2], foot);
      return dot(n, sub(x, pointAt(foot, 0))) / (length * radius || 1);
    };
    let least = Math.min(cosineAt(a), cosineAt(b), cosineAt(c));
    if (!isFace || corners.every((p) => dot(n, sub(a, p)) > 0)) return least;
    for (const [origin, normal] of walls) {
      const onA = dot(normal, sub(a, origin)), onB = dot(normal, sub(b, origin)), onC = dot(normal, sub(c, origin));
      if (onA * onB < 0) least = Math.min(least, cosineAt(lerp(a, b, onA / (onA - onB))));
      if (onB * onC < 0) least = Math.min(least, cosineAt(lerp(b, c, onB / (onB - onC))));
      if (onC * onA < 0) least = Math.min(least, cosineAt(lerp(c, a, onC / (onC - onA))));
    }
    for (const p of corners) {
      const wa = dot(up, areaNormal(p, b, c)), wb = dot(up, areaNormal(p, c, a)), wc = dot(up, areaNormal(p, a, b));
      if (wa * wb <= 0 || wb * wc <= 0) continue;
      least = Math.min(least, cosineAt(addScaled(addScaled(a, u, wb / (wa + wb + wc)), v, wc / (wa + wb + wc))));
    }
    return least;
  };
}
