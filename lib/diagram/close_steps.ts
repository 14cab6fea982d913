/** Closes the hair-thin steps that layering leaves in a union, where one primitive's patch ends on another's. */
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { edgeKey } from "../geometry/medial_mesh.ts";
import { compactMesh, type Mesh, nextHalfedge, previousHalfedge, twinHalfedges } from "../geometry/mesh.ts";
import { distanceAt, pointAt } from "../geometry/vector.ts";

/** One vertex for each fan of half-edges, named by the fan's least half-edge. */
function fansOf(twins: Int32Array, live: readonly number[]): Int32Array {
  const fan = new Int32Array(twins.length).fill(-1);
  for (const start of live) for (let h = start; fan[h] < 0; h = twins[previousHalfedge(h)]) fan[h] = start;
  return fan;
}

/**
 * Collapses every edge shorter than `tolerance`, onto a vertex that `isOriginal` where there is one. Where that pinches
 * the surface, its sheets get vertices of their own, so the result is a manifold again.
 */
export function closeSteps({ positions, triangles }: Mesh, tolerance: number, isOriginal: Uint8Array): Mesh {
  const vertexCount = positions.length / 3, twins = twinHalfedges(triangles, vertexCount);
  const clusters = new DisjointSets(vertexCount);
  triangles.forEach((a, h) => {
    const b = triangles[nextHalfedge(h)];
    if (
      a < b && distanceAt(positions, a, b) < tolerance &&
      !(isOriginal[a] && isOriginal[b] && distanceAt(positions, a, b) > 0)
    ) {
      clusters.union(a, b);
    }
  });
  const kept = new Uint32Array(vertexCount).map((_, v) => v);
  for (let v = 0; v < vertexCount; v++) if (isOriginal[v]) kept[clusters.find(v)] = v;
  const corners = triangles.map((v) => kept[clusters.find(v)]);

  // A triangle that has become an edge hands its two neighbours to each other.
  const glue = (g: number, h: number): void => void (twins[twins[g] = h] = g);
  const live: number[] = [];
  for (let t = 0; t < corners.length; t += 3) {
    const long = [t, t + 1, t + 2].filter((h) => corners[h] !== corners[nextHalfedge(h)]);
    if (long.length === 3) live.push(t, t + 1, t + 2);
    else if (long.length === 2) glue(twins[long[0]], twins[long[1]]);
  }

  // Two edges between the same two vertices are a loop of no width. Crossing their twins cuts the surface along it.
  for (;;) {
    const fan = fansOf(twins, live), seen = new Map<number, number>(), cut = new Set<number>();
    for (const h of live) {
      const a = fan[h], b = fan[nextHalfedge(h)];
      if (a > b) continue;
      const g = seen.get(edgeKey(a, b));
      if (g === undefined) seen.set(edgeKey(a, b), h);
      else if (!cut.has(a) && !cut.has(b)) {
        const [acrossG, acrossH] = [twins[g], twins[h]];
        glue(g, acrossH);
        glue(h, acrossG);
        cut.add(a).add(b);
      }
    }
    if (cut.size > 0) continue;
    const numbers = new Int32Array(corners.length), points: number[] = [];
    for (const h of live) if (fan[h] === h) numbers[h] = points.push(...pointAt(positions, corners[h])) / 3 - 1;
    return compactMesh(points, live.map((h) => numbers[fan[h]]));
  }
}
