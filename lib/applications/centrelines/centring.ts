/** Moves each ball of a curve, across the curve, to where it is largest. */
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { rayCaster } from "../../geometry/queries/ray_caster.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import {
  addScaled,
  cross,
  distance,
  dot,
  lerp,
  perpendicular,
  pointAt,
  scale,
  sub,
  unit,
  type Vec3,
} from "../../geometry/vector.ts";
import { ballAt, between, type Curve, type InscribedBall } from "./curves.ts";

const RAYS = 16;
/** Rays across the curve are at most this many radii long, so that a side branch does not outweigh the section. */
export const SECTION_REACH = 4;
/** The weight of the distance to the section's centroid, against the radius. It matters only in flat sections. */
const CENTROID_PULL = 0.1;
/** The ascent's steps, in radii: from a third down to a hundredth. */
const ASCENT = Array.from({ length: 16 }, (_, k) => 0.8 ** k / 3);
/** A ball moves at most this many radii in a round. Farther out, neighbouring sections cross and the curve folds. */
const LONGEST_MOVE = 1 / 3;
/** Taubin's (1995) pair of steps, which smooths a curve and does not shrink its bends. */
const TAUBIN = [0.5, -0.52];
const SMOOTHING_PASSES = 12;

const closest = new Float64Array(4);

/** Whether the segment from an inner point to another stays in the solid. */
export const isVisible = ({ bvh }: Solid, p: Vec3, q: Vec3): boolean => rayCaster(bvh)(...p, ...sub(q, p), 1) === 1;

/** The curve's direction, taken over a radius to either side. */
export function tangentAt(curve: Curve, i: number): Vec3 {
  return unit(sub(curve[Math.min(i + 3, curve.length - 1)].centre, curve[Math.max(i - 3, 0)].centre));
}

/** Rays from a point to the wall, at right angles to `tangent` and at most `limit` long. */
export function sectionAt({ bvh }: Solid, p: Vec3, tangent: Vec3, limit: number): Vec3[] {
  const x = perpendicular(tangent), y = cross(tangent, x);
  return Array.from({ length: RAYS }, (_, k) => {
    const angle = 2 * Math.PI * k / RAYS;
    const way = addScaled(scale(x, Math.cos(angle)), y, Math.sin(angle));
    return scale(way, rayCaster(bvh)(...p, ...way, limit));
  });
}

/** A ray's sector has an area as its length squared, and its centroid two thirds of the way out. */
function centroidOf(p: Vec3, rays: readonly Vec3[]): Vec3 {
  const area = rays.reduce((sum, ray) => sum + dot(ray, ray), 0);
  return rays.reduce((sum, ray) => addScaled(sum, ray, 2 / 3 * dot(ray, ray) / area), p);
}

/** Maximises radius − CENTROID_PULL · |p − centroid| in the section, by subgradient ascent. */
function middleOfSection(solid: Solid, { centre, radius }: InscribedBall, tangent: Vec3): Vec3 {
  const centroid = centroidOf(centre, sectionAt(solid, centre, tangent, SECTION_REACH * radius));
  const valueOf = (p: Vec3, free: number): number => free - CENTROID_PULL * distance(p, centroid);
  let best = centre, most = valueOf(centre, radius);
  let p = isVisible(solid, centre, centroid) && clearance(solid, centroid) > most ? centroid : centre;
  for (const step of ASCENT) {
    const free = distanceToSurface(solid.bvh, ...p, closest);
    if (valueOf(p, free) > most) [best, most] = [p, valueOf(p, free)];
    const inward = unit(sub(p, pointAt(closest, 0)));
    const across = addScaled(inward, tangent, -dot(inward, tangent));
    p = addScaled(p, addScaled(across, unit(sub(centroid, p)), CENTROID_PULL), step * free);
  }
  return best;
}

/** Moves a point, unless the curve would then leave the solid. */
function move(solid: Solid, points: Vec3[], i: number, to: Vec3): void {
  if (points.slice(Math.max(i - 1, 0), i + 2).every((p) => isVisible(solid, p, to))) points[i] = to;
}

/**
 * One round of centring and smoothing, and whether every ball reached the middle of its section. Forks do not move.
 * Points within a fork's ball have no section of their own, and are only smoothed.
 */
export function centred(solid: Solid, curve: Curve, forks: ReadonlySet<InscribedBall>): [Curve, boolean] {
  const last = curve.length - 1, points = curve.map(({ centre }) => centre);
  const held = [curve[0], curve[last]].filter((end) => forks.has(end));
  const isFree = curve.map((ball) => held.every((fork) => between(ball, fork) > fork.radius));
  let arrived = true;
  curve.forEach((ball, i) => {
    if (!isFree[i]) return;
    const middle = middleOfSection(solid, ball, tangentAt(curve, i));
    const share = Math.min(1, LONGEST_MOVE * ball.radius / distance(ball.centre, middle) || 0);
    arrived &&= share === 1;
    move(solid, points, i, lerp(ball.centre, middle, share));
  });
  const isRing = curve[0] === curve[last];
  if (isRing) points[last] = points[0];
  for (let pass = 0; pass < 2 * SMOOTHING_PASSES; pass++) {
    const before = points.slice();
    for (let i = 1; i < last; i++) {
      const weight = isFree[i] ? TAUBIN[pass % 2] : TAUBIN[0];
      move(solid, points, i, lerp(before[i], lerp(before[i - 1], before[i + 1], 0.5), weight));
    }
  }
  const balls = curve.map((ball, i) => forks.has(ball) ? ball : ballAt(solid, points[i]));
  return [isRing ? balls.with(last, balls[0]) : balls, arrived];
}
