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
