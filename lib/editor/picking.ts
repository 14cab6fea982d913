/** Which vertex, edge or face of the drawn skeleton is under the pointer. The page loads this. */
import type { Simplex } from "../geometry/medial_mesh.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import type { Vec3 } from "../geometry/vector.ts";

/** By how many pixels the pointer may miss a vertex, an edge and a face. */
const REACH = [11, 5, 0.01];

/** `spots` has each vertex's x and y in pixels, and its depth. Vertices come first, then edges, then faces. */
export function pick(spots: readonly Vec3[], simplices: readonly Simplex[], x: number, y: number): Simplex | undefined {
  const foot = newFoot();
  const hits = simplices.map((simplex) => {
    const corners = Float64Array.from(simplex.flatMap((v) => [spots[v][0], spots[v][1], 0]));
    const miss = Math.round(closestOnSimplex(corners, x, y, 0, foot) * 100) / 100;
    return { simplex, miss, depth: depthOf(spots, simplex) };
  }).filter(({ simplex, miss }) => miss < REACH[simplex.length - 1]);
  return hits.sort((a, b) => a.simplex.length - b.simplex.length || a.miss - b.miss || a.depth - b.depth)[0]?.simplex;
}

export function depthOf(spots: readonly Vec3[], simplex: Simplex): number {
  return simplex.reduce((sum, v) => sum + spots[v][2] / simplex.length, 0);
}
