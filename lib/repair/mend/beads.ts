/** Tears can leave a thin branch hanging by one vertex. Closed, it would be a part of its own, so a bead holds it on. */
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { type Mesh, nextHalfedge, type Shell } from "../../geometry/mesh.ts";
import { distanceAt, pointAt } from "../../geometry/vector.ts";
import { beadAt } from "../offsets.ts";

/** One small tetrahedron for each pair of parts that `pinches` would join, no larger than their edges or `largest`. */
export function beadsBetween(mesh: Mesh, parts: Shell[], pinches: [number, number][], largest: number): Mesh[] {
  const { positions, triangles } = mesh, partOf = new Int32Array(positions.length / 3).fill(-1);
  const radii = new Float64Array(partOf.length).fill(largest), joined = new DisjointSets(parts.length);
  parts.forEach((part, i) => {
    for (const h of part.triangles.flatMap((t) => [3 * t, 3 * t + 1, 3 * t + 2])) {
      const v = triangles[h];
      partOf[v] = i;
      radii[v] = Math.min(radii[v], distanceAt(positions, v, triangles[nextHalfedge(h)]));
    }
  });
  return pinches.filter(([v, copy]) => partOf[v] >= 0 && partOf[copy] >= 0 && joined.union(partOf[v], partOf[copy]))
    .map(([v, copy]) => beadAt(pointAt(positions, v), Math.max(radii[v], radii[copy])));
}
