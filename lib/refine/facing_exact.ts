/** The test of `facing.ts` in rational arithmetic, for triangles too thin for floating point to decide. */
import bigRational from "big-rational";
import { side } from "../geometry/predicates.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { addScaled as addScaledTo, pointAt, type Vec3 } from "../geometry/vector.ts";

/** The part of big-rational's untyped interface in use. */
interface Rational {
  add(other: Rational): Rational;
  subtract(other: Rational): Rational;
  multiply(other: Rational): Rational;
  divide(other: Rational): Rational;
  compare(other: Rational): number;
}
type Point = Rational[];

/** The double's own value: given a number, big-rational would read its decimal form. */
function exactly(x: number): Rational {
  let shift = 0n;
  for (; !Number.isInteger(x); shift++) x *= 2;
  return bigRational(BigInt(x).toString(), (1n << shift).toString());
}

const ZERO = exactly(0), ONE = exactly(1);
const sign = (x: Rational): number => x.compare(ZERO);
const sub = (a: Point, b: Point): Point => a.map((x, k) => x.subtract(b[k]));
const dot = (a: Point, b: Point): Rational => a.reduce((sum, x, k) => sum.add(x.multiply(b[k])), ZERO);
const addScaled = (a: Point, b: Point, t: Rational): Point => a.map((x, k) => x.add(b[k].multiply(t)));
const cross = (a: Point, b: Point): Point =>
  [[1, 2], [2, 0], [0, 1]].map(([i, j]) => a[i].multiply(b[j]).subtract(a[j].multiply(b[i])));
const normalOf = ([a, b, c]: Point[]): Point => cross(sub(b, a), sub(c, a));
const sidesOf = (polygon: Point[]): Point[][] => polygon.map((p, k) => [p, polygon[(k + 1) % polygon.length]]);

/** The part of a convex polygon where normal·(x − origin) ≥ 0. */
function clip(polygon: Point[], origin: Point, normal: Point): Point[] {
  return sidesOf(polygon).flatMap(([p, q]) => {
    const onP = dot(normal, sub(p, origin)), onQ = dot(normal, sub(q, origin));
    const cut = sign(onP) * sign(onQ) < 0 ? [addScaled(p, sub(q, p), onP.divide(onP.subtract(onQ)))] : [];
    return sign(onP) >= 0 ? [p, ...cut] : cut;
  });
}

function footOnSegment(p: Point, q: Point, x: Point): Point {
  const along = sub(q, p), t = dot(sub(x, p), along).divide(dot(along, along));
  return sign(t) <= 0 ? p : t.compare(ONE) >= 0 ? q : addScaled(p, along, t);
}

/** Feet whose convex hull holds the foot of every point of the triangle. */
function extremeFeet(element: Point[], triangle: Point[]): Point[] {
  if (element.length === 2) return triangle.map((x) => footOnSegment(element[0], element[1], x));
  const up = normalOf(element), feet: Point[] = [];
  let above = triangle;
  sidesOf(element).forEach(([p, q], k) => {
    const along = sub(q, p), back = sub(p, q), third = element[(k + 2) % 3];
    const beyondSide = clip(triangle, p, cross(along, up));
    const nearestToSide = clip(clip(beyondSide, p, along), q, back);
    feet.push(...nearestToSide.map((x) => footOnSegment(p, q, x)));
    const nearestToCorner = clip(clip(triangle, p, back), p, sub(p, third));
    if (nearestToCorner.length > 0) feet.push(p);
    above = clip(above, p, cross(up, along));
  });
  const footOnFace = (x: Point): Point => addScaled(x, up, dot(up, sub(element[0], x)).divide(dot(up, up)));
  return [...feet, ...above.map(footOnFace)];
}

/** A tetrahedron with these corners, times MARGIN × radius, bounds the rounding error of a foot. */
const AROUND: Vec3[] = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]];
const MARGIN = 1e-4;

/** Whether n·(x − cp(x)) > 0 at every point x of the triangle. */
export function facesAwayExactly(corners: readonly Vec3[], triangle: [Vec3, Vec3, Vec3]): boolean {
  // Rationals are slow, and needed only when the triangle's plane cuts the element close to its feet.
  const heights = corners.map((p) => side(...triangle, p));
  if (heights.every((height) => height < 0) || heights.every((height) => height >= 0)) return heights[0] < 0;
  const flat = Float64Array.from(corners.flat()), foot = newFoot();
  // For each corner of the triangle, whether each point round its foot is behind the triangle.
  const behind = triangle.map((x) => {
    const radius = closestOnSimplex(flat, ...x, foot);
    return AROUND.map((way) => side(...triangle, addScaledTo(pointAt(foot, 0), way, MARGIN * radius)) < 0);
  });
  // A corner whose foot is clearly in front decides it. An edge's feet all lie between those of the corners.
  if (behind.some((around) => !around.includes(true))) return false;
  if (corners.length === 2 && behind.every((around) => !around.includes(false))) return true;
  const element = corners.map((p) => p.map(exactly)), points = triangle.map((p) => p.map(exactly));
  const n = normalOf(points);
  return extremeFeet(element, points).every((foot) => sign(dot(n, sub(points[0], foot))) > 0);
}
