/**
 * The surface's own edges, sunk a little into the solid and tied to the medial axis. They pass through every handle and
 * neck, however fine, so they supply the ways that the samples were too sparse to find.
 */
import { buildPointBvh } from "../geometry/bvh.ts";
import { castRay, distanceToSurface } from "../geometry/bvh_queries.ts";
import { windingNumber } from "../geometry/crossings.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { nextHalfedge, triangleCorners } from "../geometry/mesh.ts";
import { clearance, type Solid, staysInside } from "../geometry/solid.ts";
import {
  addScaled,
  areaNormal,
  commonOutward,
  distanceAt,
  pointAt,
  scale,
  unit,
  type Vec3,
} from "../geometry/vector.ts";

/** A vertex sinks by this share of its shortest edge, or of the solid's thickness there if that is less. */
const DEPTH = 0.3;

/** Vertices and edges to add to an axis. The vertices are numbered on from the axis's. */
export interface Collar {
  points: Vec3[];
  radii: number[];
  edges: number[][];
}

export function collarOf(solid: Solid, axis: MedialMesh): Collar {
  const { mesh, bvh } = solid, { positions, triangles } = mesh, collar: Collar = { points: [], radii: [], edges: [] };
  const numbers = new Map<number, number>(), balls = buildPointBvh(axis.positions), nearest = new Float64Array(4);
  for (const [v, fan] of Map.groupBy(triangles.keys(), (h) => triangles[h])) {
    const inward = scale(commonOutward(fan.map((h) => unit(areaNormal(...triangleCorners(mesh, h / 3 | 0))))), -1);
    const shortest = fan.reduce(
      (least, h) => Math.min(least, distanceAt(positions, v, triangles[nextHalfedge(h)])),
      Infinity,
    );
    const start = addScaled(pointAt(positions, v), inward, 1e-4 * shortest);
    const p = addScaled(start, inward, DEPTH * castRay(bvh, ...start, ...inward, shortest)),
      radius = clearance(solid, p);
    if (radius < 1e-7 * solid.size || windingNumber(bvh, p) <= 0) continue;
    numbers.set(v, axis.radii.length + collar.points.push(p) - 1);
    collar.radii.push(radius);
    if (axis.radii.length === 0) continue;
    distanceToSurface(balls, ...p, nearest);
    if (staysInside(solid, [p, pointAt(nearest, 0)])) collar.edges.push([nearest[3], numbers.get(v)!]);
  }
  triangles.forEach((v, h) => {
    const a = numbers.get(v), b = numbers.get(triangles[nextHalfedge(h)]);
    if (a === undefined || b === undefined || a > b) return;
    if (staysInside(solid, [a, b].map((u) => collar.points[u - axis.radii.length]))) collar.edges.push([a, b]);
  });
  return collar;
}
