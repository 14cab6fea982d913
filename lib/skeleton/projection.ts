/** Closest-distance projection onto a medial mesh: the first line of the paper's Algorithm 1. */
import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import { triangleAt } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { closestOnTriangle, newFoot } from "../geometry/queries/closest_point.ts";
import { pointAt, type Vec3 } from "../geometry/vector.ts";

/** A point anywhere on the axis. */
export interface Site {
  point: Vec3;
  /** The corners of the vertex, edge or face that it lies within, by falling barycentric weight. */
  corners: number[];
}

/** A barycentric weight below this is rounding. */
const LEAST_WEIGHT = 1e-9;

export function projectionOnto(axis: MedialMesh): (p: Readonly<Vec3>) => Site {
  // Edges and vertices are triangles with a repeated corner.
  const triangles = Uint32Array.from(elementsOf(axis).flatMap(([a, b = a, c = b]) => [a, b, c]));
  const bvh = buildBvh({ positions: axis.positions, triangles });
  const closest = new Float64Array(4), foot = newFoot();
  return ([x, y, z]): Site => {
    distanceToSurface(bvh, x, y, z, closest);
    const triangle = triangleAt(triangles, closest[3]);
    const coordinates = Float64Array.from(triangle.flatMap((v) => pointAt(axis.positions, v)));
    closestOnTriangle(coordinates, 0, x, y, z, foot);
    const weights = [1 - foot[3] - foot[4], foot[3], foot[4]];
    const heaviestFirst = [0, 1, 2].filter((k) => weights[k] > LEAST_WEIGHT).sort((j, k) => weights[k] - weights[j]);
    const corners = [...new Set(heaviestFirst.map((k) => triangle[k]))];
    const point = corners.length === 1 ? pointAt(axis.positions, corners[0]) : pointAt(foot, 0);
    return { point, corners };
  };
}
