import type { Control } from "../../base/progress.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface, encloses } from "../../geometry/queries/bvh_queries.ts";
import { asPoints } from "../../geometry/schemas.ts";
import type { Diagram } from "../diagram.ts";
import { reconstruct } from "../reconstruct.ts";

type Distances = (points: ArrayLike<number>) => Float64Array;

export function signedDistanceTo(surface: Mesh): Distances {
  const bvh = buildBvh(surface);
  return (points): Float64Array => {
    const distances = new Float64Array(asPoints(points).length / 3);
    for (let i = 0; i < distances.length; i++) {
      const x = points[3 * i], y = points[3 * i + 1], z = points[3 * i + 2];
      const distance = distanceToSurface(bvh, x, y, z);
      distances[i] = distance > 0 && encloses(bvh, x, y, z) ? -distance : distance;
    }
    return distances;
  };
}

/**
 * A function from points, x, y and z for each, to their distances from the diagram's surface, negative inside. It
 * measures to the union, since from within, the nearest primitive's surface is mostly a hidden one.
 */
export async function signedDistance(diagram: Diagram, options: Control = {}): Promise<Distances> {
  return signedDistanceTo(await reconstruct(diagram, options));
}
