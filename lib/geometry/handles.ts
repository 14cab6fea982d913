import { DisjointSets } from "./disjoint_sets.ts";
import { graphOf } from "./graph.ts";
import { counting, type Mesh, nextHalfedge, twinHalfedges } from "./mesh.ts";
import { ShortestPaths } from "./shortest_paths.ts";
import { lerp, pointAt, type Vec3 } from "./vector.ts";

/**
 * Where a surface with a rim fails to be a disc: points on its handles, and between its rims. Fronts that set out from
 * the rim meet there. They are the edges left over by a tree and cotree (Erickson and Whittlesey, 2005).
 */
export function handlePoints({ positions, triangles }: Mesh): Vec3[] {
  const twins = twinHalfedges(triangles, positions.length / 3), all = [...counting(twins.length)];
  const endsOf = (h: number): number[] => [triangles[h], triangles[nextHalfedge(h)]];
  const inner = all.filter((h) => h < twins[h]);
  const paths = ShortestPaths.along(graphOf(positions.length / 3, inner.flatMap(endsOf)), positions);
  paths.addSources(all.filter((h) => twins[h] < 0).flatMap(endsOf));
  const { next, costs } = paths, faces = new DisjointSets(twins.length / 3);
  const edges = inner.map((h) => [h, ...endsOf(h)]).filter(([, a, b]) => next[a] !== b && next[b] !== a);
  return edges.filter(([, a]) => costs[a] < Infinity)
    .sort(([, a, b], [, c, d]) => costs[c] + costs[d] - costs[a] - costs[b])
    .filter(([h]) => !faces.union(h / 3 | 0, twins[h] / 3 | 0))
    .map(([, a, b]) => lerp(pointAt(positions, a), pointAt(positions, b), 1 / 2));
}
