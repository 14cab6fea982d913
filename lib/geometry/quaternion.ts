/** Rotations as unit quaternions, on plain tuples like `Vec3`. */
import { add, addScaled, cross, dot, norm, perpendicular, scale, unit, type Vec3 } from "./vector.ts";

export type Quaternion = [x: number, y: number, z: number, w: number];

export const UNTURNED: Quaternion = [0, 0, 0, 1];

export function aboutAxis(axis: Vec3, angle: number): Quaternion {
  return [...scale(axis, Math.sin(angle / 2)), Math.cos(angle / 2)];
}

/** `first`, then `second`. */
export function composed(first: Quaternion, second: Quaternion): Quaternion {
  const a: Vec3 = [first[0], first[1], first[2]], b: Vec3 = [second[0], second[1], second[2]];
  return [...addScaled(addScaled(cross(b, a), a, second[3]), b, first[3]), first[3] * second[3] - dot(a, b)];
}

export function turned([x, y, z, w]: Quaternion, v: Vec3): Vec3 {
  const twice = scale(cross([x, y, z], v), 2);
  return add(addScaled(v, twice, w), cross([x, y, z], twice));
}

/** The least rotation between two unit vectors. */
function between(from: Vec3, to: Vec3): Quaternion {
  const normal = cross(from, to), angle = Math.atan2(norm(normal), dot(from, to));
  const isReversed = angle > Math.PI - 1e-7;
  return aboutAxis(isReversed ? perpendicular(from) : unit(normal), angle);
}

/** `start`, followed by the least rotation that makes it take the unit vector `from` to `to`. */
export function swung(start: Quaternion, from: Vec3, to: Vec3): Quaternion {
  // Near a half turn the axis has few good digits, and the second swing makes up for them.
  const rough = composed(start, between(turned(start, from), to));
  return composed(rough, between(turned(rough, from), to));
}
