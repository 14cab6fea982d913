import { type Graph, graphOf } from "./graph.ts";
import { type Mesh, nextHalfedge } from "./mesh.ts";

/** The vertices and edges of a closed mesh. */
export function edgeGraph({ positions, triangles }: Mesh): Graph {
  const pairs: number[] = [];
  triangles.forEach((v, h) => {
    if (v < triangles[nextHalfedge(h)]) pairs.push(v, triangles[nextHalfedge(h)]);
  });
  return graphOf(positions.length / 3, pairs);
}
