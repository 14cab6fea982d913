/** Exact decisions on points given as doubles. */
import { orient2d, orient3d } from "robust-predicates";
import type { Vec3 } from "./vector.ts";

/** Shewchuk's bound on the rounding of a 3×3 determinant, as a share of its permanent, rounded up. */
export const ROUNDING = 1e-15;

const exactSide = (a: Vec3, b: Vec3, c: Vec3, p: Vec3): number =>
  -orient3d(a[0], a[1], a[2], b[0], b[1], b[2], c[0], c[1], c[2], p[0], p[1], p[2]);

/** Positive when `p` lies on the side of triangle abc that its normal points to, zero when in its plane. */
export function side(a: Vec3, b: Vec3, c: Vec3, p: Vec3): number {
  // The library has this filter too, but a call to it boxes twelve numbers.
  const ax = a[0] - p[0], ay = a[1] - p[1], az = a[2] - p[2];
  const bx = b[0] - p[0], by = b[1] - p[1], bz = b[2] - p[2];
  const cx = c[0] - p[0], cy = c[1] - p[1], cz = c[2] - p[2];
  const volume = az * (bx * cy - cx * by) + bz * (cx * ay - ax * cy) + cz * (ax * by - bx * ay);
  const permanent = Math.abs(az) * (Math.abs(bx * cy) + Math.abs(cx * by)) +
    Math.abs(bz) * (Math.abs(cx * ay) + Math.abs(ax * cy)) + Math.abs(cz) * (Math.abs(ax * by) + Math.abs(bx * ay));
  return Math.abs(volume) > ROUNDING * permanent ? -volume : exactSide(a, b, c, p);
}

/** Twice the area of the triangle in the plane of the axes i and j, with its exact sign. */
const projectedArea = (a: Vec3, b: Vec3, c: Vec3, i: number, j: number): number =>
  -orient2d(a[i], a[j], b[i], b[j], c[i], c[j]);

/** 1 if the points turn counter-clockwise in the plane of the axes i and j, −1 if clockwise and 0 if they are in line. */
export function turn(a: Vec3, b: Vec3, c: Vec3, i: number, j: number): number {
  const area = projectedArea(a, b, c, i, j);
  return area > 0 ? 1 : area < 0 ? -1 : 0;
}

export const hasArea = (a: Vec3, b: Vec3, c: Vec3): boolean =>
  turn(a, b, c, 0, 1) !== 0 || turn(a, b, c, 1, 2) !== 0 || turn(a, b, c, 2, 0) !== 0;

/** The axis that a triangle most nearly faces, and the other two in the order that shows it counter-clockwise. */
export interface View {
  axis: number;
  i: number;
  j: number;
}

export function viewOf(a: Vec3, b: Vec3, c: Vec3): View {
  let axis = 0, largest = 0;
  for (let k = 0; k < 3; k++) {
    const area = projectedArea(a, b, c, (k + 1) % 3, (k + 2) % 3);
    if (Math.abs(area) <= Math.abs(largest)) continue;
    axis = k;
    largest = area;
  }
  return { axis, i: (axis + (largest > 0 ? 1 : 2)) % 3, j: (axis + (largest > 0 ? 2 : 1)) % 3 };
}

export const sameSide = (s: number, t: number): boolean => (s > 0 && t > 0) || (s < 0 && t < 0);
const mixed = (r: number, s: number, t: number): boolean => (r > 0 || s > 0 || t > 0) && (r < 0 || s < 0 || t < 0);

/** Whether the line through p and q, which is not in the triangle's plane, meets the closed triangle. */
function linePierces(p: Vec3, q: Vec3, a: Vec3, b: Vec3, c: Vec3): boolean {
  return !mixed(side(p, q, a, b), side(p, q, b, c), side(p, q, c, a));
}

/** Coplanar sets are apart when a line of one separates them. A triangle without area meets nothing. */
function coplanarSegmentMeets(p: Vec3, q: Vec3, a: Vec3, b: Vec3, c: Vec3): boolean {
  const { i, j } = viewOf(a, b, c);
  const beyond = (u: Vec3, v: Vec3): boolean => turn(u, v, p, i, j) < 0 && turn(u, v, q, i, j) < 0;
  if (!hasArea(a, b, c) || beyond(a, b) || beyond(b, c) || beyond(c, a)) return false;
  return Math.abs(turn(p, q, a, i, j) + turn(p, q, b, i, j) + turn(p, q, c, i, j)) < 3;
}

/** `segmentMeetsTriangle`, given the `side` of each end. */
export function meetsGivenSides(p: Vec3, q: Vec3, sp: number, sq: number, a: Vec3, b: Vec3, c: Vec3): boolean {
  if (sameSide(sp, sq)) return false;
  return sp === 0 && sq === 0 ? coplanarSegmentMeets(p, q, a, b, c) : linePierces(p, q, a, b, c);
}

/** Whether the closed segment pq and the closed triangle abc share a point. */
export function segmentMeetsTriangle(p: Vec3, q: Vec3, a: Vec3, b: Vec3, c: Vec3): boolean {
  return meetsGivenSides(p, q, side(a, b, c, p), side(a, b, c, q), a, b, c);
}

const equal = (a: Vec3, b: Vec3): boolean => a[0] === b[0] && a[1] === b[1] && a[2] === b[2];

/**
 * Whether triangles pqr and abc share a point other than the corners, or the side, that they have in common.
 * With a common side or all corners in common, the answer is no.
 */
export function trianglesCross(p: Vec3, q: Vec3, r: Vec3, a: Vec3, b: Vec3, c: Vec3): boolean {
  const hasP = equal(p, a) || equal(p, b) || equal(p, c);
  const hasQ = equal(q, a) || equal(q, b) || equal(q, c);
  const hasR = equal(r, a) || equal(r, b) || equal(r, c);
  if (hasP || hasQ || hasR) {
    if (+hasP + +hasQ + +hasR > 1) return false;
    if (hasQ) return crossAtCorner(q, r, p, a, b, c);
    return hasR ? crossAtCorner(r, p, q, a, b, c) : crossAtCorner(p, q, r, a, b, c);
  }
  const sp = side(a, b, c, p), sq = side(a, b, c, q), sr = side(a, b, c, r);
  if (sameSide(sp, sq) && sameSide(sq, sr)) return false;
  const sa = side(p, q, r, a), sb = side(p, q, r, b), sc = side(p, q, r, c);
  if (sameSide(sa, sb) && sameSide(sb, sc)) return false;
  return meetsGivenSides(p, q, sp, sq, a, b, c) || meetsGivenSides(q, r, sq, sr, a, b, c) ||
    meetsGivenSides(r, p, sr, sp, a, b, c) || meetsGivenSides(a, b, sa, sb, p, q, r) ||
    meetsGivenSides(b, c, sb, sc, p, q, r) || meetsGivenSides(c, a, sc, sa, p, q, r);
}

/** Triangles with the common corner p overlap elsewhere only if the side opposite p in one meets the other. */
function crossAtCorner(p: Vec3, q: Vec3, r: Vec3, a: Vec3, b: Vec3, c: Vec3): boolean {
  const sq = side(a, b, c, q), sr = side(a, b, c, r);
  if (sameSide(sq, sr)) return false;
  if (meetsGivenSides(q, r, sq, sr, a, b, c)) return true;
  return segmentMeetsTriangle(equal(p, a) ? b : a, equal(p, c) ? b : c, p, q, r);
}
