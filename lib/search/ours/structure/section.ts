/** Sections of the solid, measured by rays. */
import { distanceToSurface } from "../../../geometry/queries/bvh_queries.ts";
import { rayCaster } from "../../../geometry/queries/ray_caster.ts";
import { spread } from "../../../geometry/sampling.ts";
import type { Solid } from "../../../geometry/solid.ts";
import { addScaled, cross, dot, norm, perpendicular, pointAt, sub, unit, type Vec3 } from "../../../geometry/vector.ts";

/** The directions in which a section is probed, as cosine and sine. */
const SPOKES = Array.from({ length: 12 }, (_, k) => [Math.cos(k * Math.PI / 6), Math.sin(k * Math.PI / 6)]);
/** In looking for the narrowest, a section is tilted by these tangents, unless the solid is not even this long beyond it. */
const TILTS = [0.5, 0.5, 0.25], HOPELESS = 0.5;

const closest = new Float64Array(4);

/** Half the diameter of the solid's section through p across a direction. One spoke runs along the nearest wall. */
function halfWidth({ bvh, size }: Solid, p: Vec3, along: Vec3, toWall: Vec3): number {
  const flat = cross(along, toWall), cast = rayCaster(bvh);
  const x = norm(flat) > 0 ? unit(flat) : perpendicular(along), y = cross(along, x);
  const lengths = SPOKES.map(([c, s]) =>
    cast(p[0], p[1], p[2], c * x[0] + s * y[0], c * x[1] + s * y[1], c * x[2] + s * y[2], size)
  );
  let squared = 0;
  for (let i = 0; i < lengths.length; i++) {
    for (let j = 0; j < i; j++) {
      squared = Math.max(squared, lengths[i] ** 2 + lengths[j] ** 2 - 2 * lengths[i] * lengths[j] * SPOKES[i - j][0]);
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
  const radius = distanceToSurface(solid.bvh, ...p, closest), toWall = sub(pointAt(closest, 0), p);
  if (beyond.length < ratio * Math.max(radius, slack)) return undefined;
  let best = { along: beyond.ways[0], width: 0, slenderness: 0 };
  const tryOut = (along: Vec3): void => {
    const ahead = rayCaster(solid.bvh)(p[0], p[1], p[2], along[0], along[1], along[2], beyond.length);
    const length = Math.max(ahead, dot(sub(beyond.centre, p), along) + beyond.radius);
    if (length <= best.slenderness * Math.max(radius, slack)) return;
    const width = Math.max(halfWidth(solid, p, along, toWall), slack);
    if (length / width > best.slenderness) best = { along, width, slenderness: length / width };
  };
  beyond.ways.forEach(tryOut);
  for (const tilt of TILTS) {
    if (best.slenderness > ratio || best.slenderness < HOPELESS) break;
    const from = best.along, x = perpendicular(from), y = cross(from, x);
    for (const [c, s] of spread(SPOKES, 6)) tryOut(unit(addScaled(addScaled(from, x, tilt * c), y, tilt * s)));
  }
  return best.slenderness > ratio ? best.width : undefined;
}
