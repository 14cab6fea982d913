import type { Solid } from "../solid.ts";
import { addScaled, dot, pointAt, sub, type Vec3 } from "../vector.ts";
import { distanceToSurface } from "./bvh_queries.ts";
import { rayCaster } from "./ray_caster.ts";

interface MedialBall {
  centre: Vec3;
  radius: number;
  /** The other point at which it touches the surface, and the triangle there. */
  opposite: Vec3;
  triangle: number;
}

const MOST_STEPS = 12;
const closest = new Float64Array(4);

/** How far the solid goes on under a point of its surface with this outward normal. */
export function thicknessAt({ bvh, size }: Solid, p: Vec3, normal: Vec3): number {
  const [x, y, z] = addScaled(p, normal, -1e-7 * size);
  return rayCaster(bvh)(x, y, z, -normal[0], -normal[1], -normal[2], 2 * size) + 1e-7 * size;
}

/**
 * The largest ball in the solid that touches a point of its surface, by shrinking one that is too large.
 * The surface may dent it by a share `tolerance` of its radius, which lets it roll over facets and noise.
 */
export function medialBall(solid: Solid, p: Vec3, normal: Vec3, tolerance: number): MedialBall {
  for (let step = 0, radius = thicknessAt(solid, p, normal) / 2;; step++) {
    // A little too deep, so that the nearest point is the opposite one and not p.
    const centre = addScaled(p, normal, -1.01 * radius), free = distanceToSurface(solid.bvh, ...centre, closest);
    const opposite = pointAt(closest, 0), chord = sub(p, opposite);
    const smaller = dot(chord, chord) / (2 * dot(chord, normal));
    if (free >= (1 - tolerance) * radius || step === MOST_STEPS || !(smaller > 0 && smaller < radius)) {
      return { centre, radius: free, opposite, triangle: closest[3] };
    }
    radius = smaller;
  }
}
