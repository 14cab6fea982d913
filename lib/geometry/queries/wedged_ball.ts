/**
 * The ball that measures a solid's thickness under a point. The largest ball that touches the point will not do: at a
 * convex edge it shrinks to nothing. So that ball is let grow and drift inward, as in Lieutier's flow, until it is
 * wedged between walls that face each other.
 */
import { triangleCorners } from "../mesh.ts";
import type { Solid } from "../solid.ts";
import { addScaled, distance, dot, lerp, norm, pointAt, sub, unit, type Vec3 } from "../vector.ts";
import { distanceToSurface, encloses } from "./bvh_queries.ts";
import { closestOnSimplex, newFoot } from "./closest_point.ts";
import { thicknessAt } from "./medial_ball.ts";

/**
 * A ball is wedged once its radius grows by less than this for each unit that it moves: between walls at under 60°. It
 * is below the 1/√3 of a box's corner, so a plate is as thick at its corners as in its middle.
 */
export const WEDGED = 0.5;
/** The search ends at steps of this share of the radius. */
const FINEST_STEP = 0.01, MOST_STEPS = 80;

const closest = new Float64Array(4), foot = newFoot();

/** The point of the vectors' convex hull that is nearest to the origin, by Gilbert's method. */
function shortestBlend(vectors: readonly Vec3[]): Vec3 {
  let blend = vectors[0];
  for (let step = 0; step < 20; step++) {
    const next = vectors.reduce((a, b) => dot(a, blend) <= dot(b, blend) ? a : b), gap = sub(blend, next);
    if (dot(gap, blend) < 1e-3) break;
    blend = lerp(blend, next, Math.min(1, dot(gap, blend) / dot(gap, gap)));
  }
  return blend;
}

/** Whether walls that face each other stop an inscribed ball from growing within a quarter of its radius. */
export function isWedged({ bvh }: Solid, centre: Vec3, radius: number): boolean {
  const away: Vec3[] = [];
  // Four walls fix a ball.
  for (let p = centre; away.length < 4;) {
    distanceToSurface(bvh, ...p, closest);
    away.push(unit(sub(p, pointAt(closest, 0))));
    const uphill = shortestBlend(away);
    if (norm(uphill) < WEDGED) return true;
    p = addScaled(centre, unit(uphill), radius / 4);
  }
  return false;
}

/** `p` is a point of the surface. Nothing if the way against its outward `normal` does not lead into the solid. */
export function wedgedBall(solid: Solid, p: Vec3, normal: Vec3): { centre: Vec3; radius: number } | undefined {
  const walls = new Map<number, Float64Array>();
  const clearanceAt = (point: Vec3): number => {
    const free = distanceToSurface(solid.bvh, ...point, closest);
    if (!walls.has(closest[3])) {
      walls.set(closest[3], Float64Array.from(triangleCorners(solid.mesh, closest[3]).flat()));
    }
    return free;
  };
  // Starting halfway along the normal would skip a thin part whose normal runs on into a thick one.
  let depth = thicknessAt(solid, p, normal) / 2, centre = addScaled(p, normal, -depth), radius = clearanceAt(centre);
  for (let k = 0; k < MOST_STEPS && radius < WEDGED * depth && depth > 1e-4 * solid.size; k++) {
    depth = Math.min(depth / 2, 2 * radius);
    centre = addScaled(p, normal, -depth);
    radius = clearanceAt(centre);
  }
  if (!encloses(solid.bvh, ...centre)) return undefined;
  for (let k = 0, step = radius / 4; k < MOST_STEPS && step > FINEST_STEP * radius; k++) {
    const away = [...walls.values()].flatMap((wall): Vec3[] =>
      closestOnSimplex(wall, ...centre, foot) <= radius + step ? [unit(sub(centre, pointAt(foot, 0)))] : []
    );
    const uphill = away.length > 0 ? shortestBlend(away) : undefined;
    if (uphill && norm(uphill) < WEDGED) {
      step /= 4;
      continue;
    }
    const next = uphill ? addScaled(centre, unit(uphill), step) : centre, free = clearanceAt(next);
    if (free - radius < 0.9 * WEDGED * distance(next, centre)) step *= 0.8;
    else [centre, radius, step] = [next, free, Math.min(1.5 * step, free / 2)];
  }
  return { centre, radius };
}
