import { type Ball, centreOf } from "../slab.ts";
import { aspect, type Solid, staysInside } from "../solid.ts";
import { addScaled, areaNormal, cross, distance, perpendicular, sub, unit, type Vec3 } from "../vector.ts";
import { rayCaster } from "./ray_caster.ts";

/** An element keeps this share of its corners' radii clear. One that grazes the surface would see it edge on. */
const MARGIN = 0.2;

function edgeHasRoom(solid: Solid, a: Vec3, ra: number, b: Vec3, rb: number): boolean {
  const way = sub(b, a), length = distance(a, b), cast = rayCaster(solid.bvh);
  if (length < 1e-6 * solid.size) return false;
  // The two balls hold the edge with its margin.
  if (length < (1 - MARGIN) * (ra + rb)) return true;
  const x = perpendicular(way), y = unit(cross(way, x));
  for (let k = 0; k < 6; k++) {
    const cosine = MARGIN * Math.cos(k * Math.PI / 3), sine = MARGIN * Math.sin(k * Math.PI / 3);
    const dx = cosine * x[0] + sine * y[0], dy = cosine * x[1] + sine * y[1], dz = cosine * x[2] + sine * y[2];
    const px = a[0] + ra * dx, py = a[1] + ra * dy, pz = a[2] + ra * dz, growth = rb - ra;
    if (cast(px, py, pz, way[0] + growth * dx, way[1] + growth * dy, way[2] + growth * dz, 1) < 1) return false;
  }
  return staysInside(solid, [a, b]);
}

/** Whether the edge or face on some inscribed balls stays inside, even when moved aside by the margin. */
export function hasRoom(solid: Solid, a: Ball, b: Ball, c?: Ball): boolean {
  const p = centreOf(a), q = centreOf(b);
  if (!c) return edgeHasRoom(solid, p, a[3], q, b[3]);
  const r = centreOf(c), pq = distance(p, q), qr = distance(q, r), rp = distance(r, p);
  if (aspect(p, q, r) < 1e-3) return false;
  // One ball holds the face. Or all three do, since no point is farther from every corner than the longest side / √3.
  const holds = (radius: number, reach: number): boolean => reach < (1 - MARGIN) * radius;
  if (holds(a[3], Math.max(pq, rp)) || holds(b[3], Math.max(pq, qr)) || holds(c[3], Math.max(qr, rp))) return true;
  if (holds(Math.min(a[3], b[3], c[3]), Math.max(pq, qr, rp) / Math.sqrt(3))) return true;
  const normal = unit(areaNormal(p, q, r));
  const fitsAside = (share: number): boolean =>
    staysInside(solid, [
      addScaled(p, normal, share * a[3]),
      addScaled(q, normal, share * b[3]),
      addScaled(r, normal, share * c[3]),
    ]);
  return fitsAside(MARGIN) && fitsAside(-MARGIN) && fitsAside(0);
}
