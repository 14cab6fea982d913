import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { edgeRings as ringsOf } from "../geometry/edge_rings.ts";
import type { Mesh } from "../geometry/mesh.ts";

export const edgeRings = ({ positions, triangles }: Mesh): Int32Array => ringsOf(triangles, positions.length / 3);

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
