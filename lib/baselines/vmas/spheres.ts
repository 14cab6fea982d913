/** What VMAS does with one sphere: its cost, its fit to a cluster, and its move onto the medial axis. */
import { distanceToSurface, encloses } from "../../geometry/queries/bvh_queries.ts";
import type { Solid } from "../../geometry/solid.ts";
import {
  addScaled,
  distance,
  dot,
  length3,
  norm,
  pointAt,
  scale,
  sub,
  unit,
  type Vec3,
} from "../../geometry/vector.ts";
import { addSquare, minimiseQuadric, QUADRIC_SIZE, quadricError } from "../qmat/slab_quadrics.ts";
import type { Sample } from "./samples.ts";

/** The centre's x, y and z, and the radius. */
export type Sphere = Float64Array;

/** λ, the weight of a sample's distance from the sphere against its planes'. */
export const POINT_WEIGHT = 0.2;
const FIT_STEPS = 10, FIT_TOLERANCE = 1e-6;
/** No ball in the solid is larger than the first radius. */
const FIRST_RADIUS = 0.5, SHRINK_STEPS = 30, SHRINK_TOLERANCE = 1e-5;
/** Two contacts that are closer than this, seen from the centre, are one contact with a rough surface. */
const LEAST_CONTACT_ANGLE = 20 * Math.PI / 180;

/** D = Σ w·((p − c)·n − r)² + λ·a·(|p − c| − r)² */
export function cost({ point, area, quadric }: Sample, sphere: Sphere): number {
  const gap = length3(point[0] - sphere[0], point[1] - sphere[1], point[2] - sphere[2]) - sphere[3];
  return Math.max(quadricError(quadric, sphere), 0) + POINT_WEIGHT * area * gap * gap;
}

/** Gauss–Newton on the authors' residuals, Σ √w·((p − c)·n − r) and λ·√a·(|p − c| − r). */
export function fitted(start: Sphere, cluster: readonly Sample[]): Sphere {
  const planes = new Float64Array(QUADRIC_SIZE), tangent = [0, 0, 0, 1];
  const offset = (row: number[], p: Vec3): number => row[0] * p[0] + row[1] * p[1] + row[2] * p[2];
  for (const { row, point } of cluster) addSquare(planes, 0, row, offset(row, point), 1);
  let sphere = start;
  for (let step = 0, moved = Infinity; step < FIT_STEPS && moved > FIT_TOLERANCE; step++) {
    const sum = planes.slice(), next = new Float64Array(4);
    for (const { point, area } of cluster) {
      // To first order, |p − c| − r is the gap to the plane through p that faces the present centre.
      const length = length3(point[0] - sphere[0], point[1] - sphere[1], point[2] - sphere[2]) || 1;
      for (let k = 0; k < 3; k++) tangent[k] = (point[k] - sphere[k]) / length;
      addSquare(sum, 0, tangent, offset(tangent, point), POINT_WEIGHT ** 2 * area);
    }
    if (!minimiseQuadric(sum, next)) break;
    moved = Math.hypot(...next.map((x, k) => x - sphere[k]));
    sphere = next;
  }
  return sphere;
}

const closest = new Float64Array(4);

/** The shrinking ball (Ma et al. 2012) that touches the surface at p, where the outward normal is given. */
export function shrinkingBall({ bvh }: Solid, p: Vec3, normal: Vec3): Sphere {
  let radius = FIRST_RADIUS;
  for (let step = 0; step < SHRINK_STEPS; step++) {
    const centre = addScaled(p, normal, -radius), reach = radius - SHRINK_TOLERANCE;
    if (distanceToSurface(bvh, ...centre, closest, reach) >= reach) break;
    const chord = sub(p, pointAt(closest, 0)), smaller = dot(chord, chord) / (2 * dot(chord, normal));
    const angle = 2 * Math.asin(Math.min(norm(chord) / (2 * smaller), 1));
    // A ball that has swallowed a thin, bent limb meets it at a small angle too, but has its centre outside.
    if (step > 0 && angle < LEAST_CONTACT_ANGLE && encloses(bvh, ...centre)) break;
    radius = smaller > SHRINK_TOLERANCE ? smaller : SHRINK_TOLERANCE;
  }
  return Float64Array.of(...addScaled(p, normal, -radius), radius);
}

/** The shrinking ball at the point of the surface that is nearest to the sphere's centre. */
export function ontoAxis(solid: Solid, sphere: Sphere): Sphere {
  const centre = pointAt(sphere, 0);
  distanceToSurface(solid.bvh, ...centre, closest);
  const p = pointAt(closest, 0), side = encloses(solid.bvh, ...centre) ? 1 : -1;
  return distance(p, centre) > 0 ? shrinkingBall(solid, p, scale(unit(sub(p, centre)), side)) : sphere;
}
