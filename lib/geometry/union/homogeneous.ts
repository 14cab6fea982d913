/** Exact points and planes as four integers each. Every question about them is the sign of a determinant. */
import type { Vec3 } from "../vector.ts";

/** The point (x/w, y/w, z/w) with w > 0, or the plane whose product with its own points is 0. */
export type Homogeneous = [bigint, bigint, bigint, bigint];

const signOf = (x: bigint): number => x > 0n ? 1 : x < 0n ? -1 : 0;

const product = (a: Homogeneous, b: Homogeneous): bigint => a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];

function minor(a: Homogeneous, b: Homogeneous, c: Homogeneous, i: number, j: number, k: number): bigint {
  return a[i] * (b[j] * c[k] - b[k] * c[j]) - a[j] * (b[i] * c[k] - b[k] * c[i]) + a[k] * (b[i] * c[j] - b[j] * c[i]);
}

/** A double as an integer, and the power of two that it is to be divided by. */
function dyadic(x: number): [bigint, number] {
  let shift = 0;
  for (; !Number.isInteger(x); shift += 4) x *= 16;
  return [BigInt(x), shift];
}

export function homogeneous(p: Vec3): Homogeneous {
  const parts = [...p, 1].map(dyadic);
  const common = Math.max(...parts.map(([, shift]) => shift));
  return parts.map(([integer, shift]) => integer << BigInt(common - shift)) as Homogeneous;
}

const FRACTION_BITS = 300n;
/** How far `rounded` may be off, beyond the rounding of a double. */
export const RESOLUTION = 2 ** -Number(FRACTION_BITS);

export function rounded(p: Homogeneous): Vec3 {
  const coordinate = (k: number): number => Number((p[k] << FRACTION_BITS) / p[3]) * RESOLUTION;
  return [coordinate(0), coordinate(1), coordinate(2)];
}

export const magnitude = (p: Vec3): number => Math.max(Math.abs(p[0]), Math.abs(p[1]), Math.abs(p[2]));

export function planeThrough(a: Homogeneous, b: Homogeneous, c: Homogeneous): Homogeneous {
  return [minor(a, b, c, 1, 2, 3), -minor(a, b, c, 0, 2, 3), minor(a, b, c, 0, 1, 3), -minor(a, b, c, 0, 1, 2)];
}

/** Where the line pq meets a plane. */
export function meeting(p: Homogeneous, q: Homogeneous, plane: Homogeneous): Homogeneous {
  const onP = product(plane, p), onQ = product(plane, q);
  const point = p.map((x, k) => x * onQ - q[k] * onP) as Homogeneous;
  return point[3] > 0n ? point : point.map((x) => -x) as Homogeneous;
}

export function centroid(a: Homogeneous, b: Homogeneous, c: Homogeneous): Homogeneous {
  return a.map((x, k) => x * b[3] * c[3] + b[k] * a[3] * c[3] + c[k] * a[3] * b[3]) as Homogeneous;
}

export const areEqual = (p: Homogeneous, q: Homogeneous): boolean => p.every((x, k) => x * q[3] === q[k] * p[3]);

/** 1 in front of the plane, −1 behind it and 0 on it. */
export const sideOf = (plane: Homogeneous, p: Homogeneous): number => signOf(product(plane, p));

/** 1 if p, q, r turn counter-clockwise in the plane of the axes i and j, −1 if clockwise and 0 if they are in line. */
export const turnOf = (p: Homogeneous, q: Homogeneous, r: Homogeneous, i: number, j: number): number =>
  signOf(minor(p, q, r, i, j, 3));
