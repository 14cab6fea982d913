/** Small vector helpers for code outside the hot loops. */
export type Vec3 = [number, number, number];

/** Point `i` of a flat xyz array. */
export const pointAt = (xyz: ArrayLike<number>, i: number): Vec3 => [xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]];

/** Points as a flat xyz array. */
export function flattened(points: readonly Vec3[]): Float64Array {
  const xyz = new Float64Array(3 * points.length);
  for (let i = 0; i < points.length; i++) for (let k = 0; k < 3; k++) xyz[3 * i + k] = points[i][k];
  return xyz;
}

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const sub = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, s: number): Vec3 => [a[0] * s, a[1] * s, a[2] * s];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vec3): number => Math.sqrt(dot(a, a));
export const distance = (a: Vec3, b: Vec3): number => length3(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

/** Several times faster than `Math.hypot`. */
export const length3 = (x: number, y: number, z: number): number => Math.sqrt(x * x + y * y + z * z);

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The zero vector stays zero. */
export function unit(a: Vec3): Vec3 {
  return scale(a, 1 / (norm(a) || 1));
}

/** a + t·b */
export function addScaled(a: Vec3, b: Vec3, t: number): Vec3 {
  return [a[0] + t * b[0], a[1] + t * b[1], a[2] + t * b[2]];
}

/** a + t·(b − a) */
export function lerp(a: Vec3, b: Vec3, t: number): Vec3 {
  return [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]), a[2] + t * (b[2] - a[2])];
}

export const centroid = (points: readonly Vec3[]): Vec3 =>
  points.reduce((sum, p) => addScaled(sum, p, 1 / points.length), [0, 0, 0]);

/** The normal of triangle abc, twice its area long. */
export const areaNormal = (a: Vec3, b: Vec3, c: Vec3): Vec3 => cross(sub(b, a), sub(c, a));

/** Some unit vector at a right angle to `a`. */
export function perpendicular(a: Vec3): Vec3 {
  return unit(cross(a, Math.abs(a[0]) < 0.6 * norm(a) ? [1, 0, 0] : [0, 1, 0]));
}

/** The distance between points `i` and `j` of a flat xyz array. */
export function distanceAt(xyz: ArrayLike<number>, i: number, j: number): number {
  return length3(xyz[3 * i] - xyz[3 * j], xyz[3 * i + 1] - xyz[3 * j + 1], xyz[3 * i + 2] - xyz[3 * j + 2]);
}

/** A direction with a positive product with all these unit normals, or the nearest to one that is found. */
export function commonOutward(normals: readonly Vec3[]): Vec3 {
  let direction = normals.reduce((sum, n) => addScaled(sum, n, 1 / normals.length), [0, 0, 0] as Vec3);
  for (let step = 2; step < 100; step++) {
    const worst = normals.reduce((m, n) => dot(m, direction) <= dot(n, direction) ? m : n);
    if (dot(worst, unit(direction)) > 0.05) break;
    direction = addScaled(direction, worst, 1 / step);
  }
  return unit(direction);
}
