import type { MedialMesh } from "./medial_mesh.ts";
import { nextHalfedge } from "./mesh.ts";

/** Adjacency lists: vertex v's entries are `starts[v]` up to `starts[v + 1]`. */
export interface Graph {
  starts: Uint32Array;
  /** The vertex at the other end of each entry. */
  neighbours: Uint32Array;
  /** The edge behind each entry. */
  edges: Uint32Array;
}

export function graphOf(vertexCount: number, pairs: ArrayLike<number>): Graph {
  const starts = new Uint32Array(vertexCount + 1);
  for (let i = 0; i < pairs.length; i++) starts[pairs[i] + 1]++;
  for (let v = 0; v < vertexCount; v++) starts[v + 1] += starts[v];
  const next = starts.slice(), neighbours = new Uint32Array(pairs.length), edges = new Uint32Array(pairs.length);
  for (let i = 0; i < pairs.length; i++) {
    neighbours[next[pairs[i]]] = pairs[i ^ 1];
    edges[next[pairs[i]]++] = i >> 1;
  }
  return { starts, neighbours, edges };
}

/** The edge that joins two vertices, or −1. */
export function edgeBetween({ starts, neighbours, edges }: Graph, a: number, b: number): number {
  for (let i = starts[a]; i < starts[a + 1]; i++) if (neighbours[i] === b) return edges[i];
  return -1;
}

/** Side h = 3f + k of a complex runs from corner k of face f to the next. */
export interface Sides {
  /** The edge that each side lies on. */
  edgeOf: Int32Array;
  /** The sides on edge e are `first[e]`, `next` of that, and so on until −1. */
  first: Int32Array;
  next: Int32Array;
  /** How many there are. */
  counts: Int32Array;
}

export function sidesOn({ radii, edges, faces }: MedialMesh): Sides {
  const graph = graphOf(radii.length, edges), edgeOf = new Int32Array(faces.length), next = edgeOf.slice();
  const first = new Int32Array(edges.length / 2).fill(-1), counts = new Int32Array(first.length);
  for (let h = faces.length - 1; h >= 0; h--) {
    const e = edgeOf[h] = edgeBetween(graph, faces[h], faces[nextHalfedge(h)]);
    next[h] = first[e];
    first[e] = h;
    counts[e]++;
  }
  return { edgeOf, first, next, counts };
}

/** Vertices in breadth-first order from `start`: at most `limit`, and only through those that `admits`. */
export function breadthFirst(
  { starts, neighbours }: Graph,
  start: number,
  limit: number,
  admits: (v: number) => boolean = () => true,
): number[] {
  const found = [start], seen = new Set(found);
  for (let k = 0; k < found.length; k++) {
    for (let i = starts[found[k]]; i < starts[found[k] + 1]; i++) {
      if (found.length >= limit) return found;
      const v = neighbours[i];
      if (seen.has(v)) continue;
      seen.add(v);
      if (admits(v)) found.push(v);
    }
  }
  return found;
}
