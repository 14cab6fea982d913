import type { Mesh } from "../geometry/mesh.ts";
import { cross, sub, unit, type Vec3 } from "../geometry/vector.ts";
import { circle, sweep } from "./sweep.ts";

const RINGS = 144, SIDES = 16, RADIUS = 0.42;

/** A tube round the trefoil knot (sin t + 2 sin 2t, cos t − 2 cos 2t, −sin 3t). */
export function trefoil(): Mesh {
  const centre = (i: number): Vec3 => {
    const t = 2 * Math.PI * i / RINGS;
    return [Math.sin(t) + 2 * Math.sin(2 * t), Math.cos(t) - 2 * Math.cos(2 * t), -Math.sin(3 * t)];
  };
  return sweep(Array.from({ length: RINGS }, (_, i) => {
    // The curve never runs along z, so this frame closes up without a twist.
    const along = unit(sub(centre(i + 1), centre(i - 1)));
    return circle(centre(i), along, unit(cross(along, [0, 0, 1])), RADIUS, SIDES);
  }));
}
