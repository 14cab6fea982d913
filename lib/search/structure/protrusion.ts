/**
 * Where samples are sparse the axis is ragged, and a thread of it looks like a thin branch though the solid goes on to
 * either side. Rays tell the two apart.
 */
import { distanceToSurface } from "../../geometry/bvh_queries.ts";
import { rayCaster } from "../../geometry/ray_caster.ts";
import type { Solid } from "../../geometry/solid.ts";
import { addScaled, cross, distance, lerp, perpendicular, pointAt, scale, sub, unit, type Vec3 } from "../../geometry/vector.ts";

/** A protrusion is somewhere this many half-widths from its end. */
const LEAST_LENGTH = +(Deno.env.get("ST") ?? 1.5);

/** The rim of a rod's flat end sticks out of its ball by √2 − 1 radii. A protrusion does by more, unless the ball dwarfs it. */
const CORNER = 0.55;

const closest = new Float64Array(4);

/** Half the longest of four chords across a direction, one of them parallel to the nearest wall. */
function halfWidth({ bvh, size }: Solid, p: Vec3, along: Vec3): number {
  distanceToSurface(bvh, ...p, closest);
  const flat = cross(along, sub(pointAt(closest, 0), p));
  const x = flat.some((k) => k !== 0) ? unit(flat) : perpendicular(along), y = cross(along, x);
  const ray = (direction: Vec3): number => rayCaster(bvh)(...p, ...direction, size);
  const chords = [x, y, unit(addScaled(x, y, 1)), unit(addScaled(x, y, -1))].map((d) => ray(d) + ray(scale(d, -1)));
  return Math.max(...chords) / 2;
}

/** Whether the solid round a way, which leads from a tip to a junction, is longer than it is wide. */
export function isProtrusion(solid: Solid, way: readonly Vec3[], slack: number): boolean {
  const beyond = distanceToSurface(solid.bvh, ...way[0]), root = way.at(-1)!, ball = distanceToSurface(solid.bvh, ...root);
  const escape = distance(way[0], root) + beyond - ball;
  if (escape < Math.min(CORNER * ball, 4 * slack)) return false;
  for (let k = 1, length = beyond; k < way.length; k++) {
    const step = distance(way[k - 1], way[k]), along = unit(sub(way[Math.min(k + 1, way.length - 1)], way[Math.max(k - 2, 0)]));
    for (const share of [0.5, 1]) {
      const width = Math.max(halfWidth(solid, lerp(way[k - 1], way[k], share), along), slack);
      if (length + share * step > LEAST_LENGTH * width) return true;
    }
    length += step;
  }
  return false;
}
