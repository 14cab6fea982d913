import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { type Mesh, nextHalfedge } from "../geometry/mesh.ts";

/**
 * Links the half-edges of each edge in a ring, whichever way they run: `rings[h]` is the next. So `rings[h] === h` on a
 * border, and on an oriented closed manifold `rings[h]` is the twin. Linear in time, however many faces meet.
 */
export function edgeRings({ positions, triangles }: Mesh): Int32Array {
  const first = new Int32Array(positions.length / 3).fill(-1), rings = new Int32Array(triangles.length);
  // `rings` first chains the half-edges by their lower end.
  for (let h = 0; h < triangles.length; h++) {
    const low = Math.min(triangles[h], triangles[nextHalfedge(h)]);
    rings[h] = first[low];
    first[low] = h;
  }
  const latest = new Int32Array(first.length).fill(-1);
  for (let low = 0; low < first.length; low++) {
    for (let h = first[low], following: number; h >= 0; h = following) {
      following = rings[h];
      const high = triangles[h] + triangles[nextHalfedge(h)] - low, g = latest[high];
      if (g >= 0 && triangles[g] + triangles[nextHalfedge(g)] - high === low) {
        rings[h] = rings[g];
        rings[g] = h;
      } else rings[h] = latest[high] = h;
    }
  }
  return rings;
}

/** Whether exactly two triangles share the edge. */
export const isManifoldEdge = (rings: Int32Array, h: number): boolean => rings[h] !== h && rings[rings[h]] === h;

/** The half-edges of each edge that has more than two. */
export function branchingEdges(rings: Int32Array): number[][] {
  const edges: number[][] = [], seen = new Uint8Array(rings.length);
  for (let h = 0; h < rings.length; h++) {
    if (seen[h] || rings[rings[h]] === h) continue;
    const edge: number[] = [];
    for (let g = h; !seen[g]; g = rings[g]) {
      seen[g] = 1;
      edge.push(g);
    }
    edges.push(edge);
  }
  return edges;
}

/** For each triangle, the first of its patch: the triangles it reaches across manifold edges. */
export function patchRoots(rings: Int32Array): Int32Array {
  const sets = new DisjointSets(rings.length / 3);
  for (let h = 0; h < rings.length; h++) if (isManifoldEdge(rings, h)) sets.union(h / 3 | 0, rings[h] / 3 | 0);
  return new Int32Array(rings.length / 3).map((_, t) => sets.find(t));
}

/** Sums a value of each triangle at its patch's root. */
export function patchTotals(roots: Int32Array, values: ArrayLike<number>): Float64Array {
  const totals = new Float64Array(roots.length);
  for (let t = 0; t < roots.length; t++) totals[roots[t]] += values[t];
  return totals;
}
