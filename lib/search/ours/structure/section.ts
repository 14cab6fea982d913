/** Sections of the solid, measured by rays. */
import { distanceToSurface } from "../../../geometry/queries/bvh_queries.ts";
import { rayCaster } from "../../../geometry/queries/ray_caster.ts";
import type { Solid } from "../../../geometry/solid.ts";
import { addScaled, cross, dot, norm, perpendicular, pointAt, sub, unit, type Vec3 } from "../../../geometry/vector.ts";

const onCircle = (angle: number): number[] => [Math.cos(angle), Math.sin(angle)];

/** The directions in which a section is probed, as cosine and sine, each followed by its opposite. */
const SPOKES = [0, 6, 3, 9, 1, 7, 4, 10, 2, 8, 5, 11].map((k) => onCircle(k * Math.PI / 6));
const TILT_WAYS = [0, 1, 2, 3, 4, 5].map((k) => onCircle(k * Math.PI / 3));
/** In looking for the narrowest, a section is tilted by these tangents, unless the solid is not even this long beyond it. */
const TILTS = [0.5, 0.5, 0.25], HOPELESS = 0.5;

const closest = new Float64Array(4), ends = new Float64Array(2 * SPOKES.length);

/**
 * Half the diameter of the solid's section through p across a direction, or any number above `most` once it is plain
 * that it exceeds that. The first spoke runs along the nearest wall, as the longest chord is likely to.
 */
function halfWidth({ bvh }: Solid, p: Vec3, along: Vec3, toWall: Vec3, most: number): number {
  const flat = cross(along, toWall);
  const cast = rayCaster(bvh);
  const x = norm(flat) > 0 ? unit(flat) : perpendicular(along);
  const y = cross(along, x);
  // The squared diameter so far. A spoke of 3·most is longer than any diameter that matters.
  let squared = 0;
  for (let i = 0; i < SPOKES.length && squared <= 4 * most * most; i++) {
    const c = SPOKES[i][0], s = SPOKES[i][1];
    const length = cast(p[0], p[1], p[2], c * x[0] + s * y[0], c * x[1] + s * y[1], c * x[2] + s * y[2], 3 * most);
    ends[2 * i] = length * c;
    ends[2 * i + 1] = length * s;
    for (let j = 0; j < i; j++) {
      squared = Math.max(squared, (ends[2 * i] - ends[2 * j]) ** 2 + (ends[2 * i + 1] - ends[2 * j + 1]) ** 2);
    }
  }
  return Math.sqrt(squared) / 2;
}

/** What is known of the solid beyond a point. */
export interface Beyond {
  /** Likely ways to its end, and the farthest ball there. */
  ways: Vec3[];
  centre: Vec3;
  radius: number;
  /** The most that its length can be. */
  length: number;
}

/**
 * The half-width of a section through p beyond which the solid goes on for `ratio` times that, if there is one.
 * Half-widths count as at least `slack`.
 */
export function neckAt(solid: Solid, p: Vec3, beyond: Beyond, ratio: number, slack: number): number | undefined {
  const radius = distanceToSurface(solid.bvh, ...p, closest);
  const toWall = sub(pointAt(closest, 0), p);
  if (beyond.length < ratio * Math.max(radius, slack)) return undefined;
  let best = { along: beyond.ways[0], width: 0, slenderness: HOPELESS };
  const tryOut = (along: Vec3): void => {
    const ahead = rayCaster(solid.bvh)(p[0], p[1], p[2], along[0], along[1], along[2], beyond.length);
    const length = Math.max(ahead, dot(sub(beyond.centre, p), along) + beyond.radius);
    if (length <= best.slenderness * Math.max(radius, slack)) return;
    const width = Math.max(halfWidth(solid, p, along, toWall, length / best.slenderness), slack);
    if (length / width > best.slenderness) best = { along, width, slenderness: length / width };
  };
  beyond.ways.forEach(tryOut);
  for (const tilt of TILTS) {
    if (best.slenderness > ratio || best.width === 0) break;
    const from = best.along;
    const x = perpendicular(from), y = cross(from, x);
    for (const [cos, sin] of TILT_WAYS) {
      const tilted = addScaled(addScaled(from, x, tilt * cos), y, tilt * sin);
      tryOut(unit(tilted));
    }
  }
  return best.slenderness > ratio ? best.width : undefined;
}
