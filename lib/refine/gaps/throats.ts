/** Finds where a floor has a handle or a tunnel: by short loops that bound nothing, and short ways between its rims. */
import { cocycle } from "../../geometry/cocycle.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { spread } from "../../geometry/sampling.ts";
import { ShortestPaths } from "../../geometry/shortest_paths.ts";
import { distanceAt, type Vec3 } from "../../geometry/vector.ts";
import type { Floor } from "./floor.ts";

/** Loops are looked for from this many places. */
const ROOTS = 8;

/** The points of a short loop of each kind that was found, the shortest first. */
export function throatsOf({ points, positions, corners, twins, ends, edgeOf, graph }: Floor): Vec3[][] {
  const values = new Int32Array(ends.length / 2);
  cocycle(corners, twins, points.length).forEach((value, h) => values[edgeOf[h]] = value);
  const shortest = new Map<number, { loop: number[]; length: number }>();
  const searchFrom = (root: number): void => {
    const paths = ShortestPaths.along(graph, positions), { costs, next } = paths, sums = new Int32Array(points.length);
    for (const v of paths.addSources([root])) if (v !== root) sums[v] = sums[next[v]] ^ values[paths.edges[v]];
    const closings = new Map<number, { e: number; length: number }>();
    values.forEach((value, e) => {
      const u = ends[2 * e], v = ends[2 * e + 1], kind = value ^ sums[u] ^ sums[v];
      const length = costs[u] + costs[v] + distanceAt(positions, u, v);
      if (kind !== 0 && length < (closings.get(kind)?.length ?? Infinity)) closings.set(kind, { e, length });
    });
    for (const [kind, { e, length: withTail }] of closings) {
      const out = paths.from(ends[2 * e]), back = paths.from(ends[2 * e + 1]);
      let fork = root;
      while (out.length > 0 && out.at(-1) === back.at(-1)) [fork] = [out.pop()!, back.pop()];
      const length = withTail - 2 * costs[fork];
      if (length < (shortest.get(kind)?.length ?? Infinity)) {
        shortest.set(kind, { loop: [...out, fork, ...back], length });
      }
    }
  };
  const found = (): number[][] => [...shortest.values()].sort((a, b) => a.length - b.length).map(({ loop }) => loop);
  for (const root of spread(ends.filter((_, k) => values[k >> 1] !== 0), ROOTS)) searchFrom(root);
  // A search from a point of a loop draws it tighter.
  for (const loop of found().slice(0, ROOTS)) searchFrom(loop[0]);
  return found().map((loop) => loop.map((v) => points[v]));
}

/** The points of the shortest ways from one rim to another. A beam over a tunnel with two mouths lies along one. */
export function beamsOf({ points, positions, ends, edgeOf, twins, graph }: Floor): Vec3[][] {
  const rimEdges = edgeOf.filter((_, h) => twins[h] < 0), rims = new DisjointSets(points.length);
  for (const e of rimEdges) rims.union(ends[2 * e], ends[2 * e + 1]);
  const paths = ShortestPaths.along(graph, positions), { costs, next } = paths, rimOf = new Int32Array(points.length);
  for (const v of paths.addSources(rimEdges.map((e) => ends[2 * e]))) {
    rimOf[v] = next[v] < 0 ? rims.find(v) : rimOf[next[v]];
  }
  const meetings = Array.from({ length: ends.length / 2 }, (_, e) => [ends[2 * e], ends[2 * e + 1]])
    .filter(([u, v]) => rimOf[u] !== rimOf[v])
    .map(([u, v]) => ({ u, v, length: costs[u] + costs[v] + distanceAt(positions, u, v) }))
    .sort((a, b) => a.length - b.length);
  const spanning = meetings.filter(({ u, v }) => rims.union(rimOf[u], rimOf[v]));
  return spanning.map(({ u, v }) => [...paths.from(u), ...paths.from(v)].map((w) => points[w]));
}
