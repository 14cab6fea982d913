import { type Graph, graphOf } from "./graph.ts";
import { nextHalfedge } from "./mesh.ts";

/** The vertices and edges of a closed mesh. */
export function edgeGraph(triangles: Uint32Array, vertexCount: number): Graph {
  const pairs = new Uint32Array(triangles.length);
  let used = 0;
  for (let h = 0; h < triangles.length; h++) {
    const a = triangles[h], b = triangles[nextHalfedge(h)];
    if (a >= b) continue;
    pairs[used++] = a;
    pairs[used++] = b;
  }
  return graphOf(vertexCount, pairs.subarray(0, used));
}
