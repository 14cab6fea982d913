/** Finds where a floor has a handle or a tunnel, by the short loops on it that bound nothing. */
import { hash32 } from "../../base/random.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { graphOf } from "../../geometry/graph.ts";
import { edgeKey } from "../../geometry/medial_mesh.ts";
import { nextHalfedge, previousHalfedge } from "../../geometry/mesh.ts";
import { spread } from "../../geometry/sampling.ts";
import { ShortestPaths } from "../../geometry/shortest_paths.ts";
import { distanceAt, flattened, type Vec3 } from "../../geometry/vector.ts";
import type { Piece } from "./walls.ts";

/** Loops are looked for from this many places. */
const ROOTS = 8;

/** The edges of some triangles. */
interface Edges {
  /** The two vertices of each, and the half-edges along it. */
  ends: number[];
  halves: number[][];
  /** The edge of each half-edge. */
  of: number[];
}

function edgesOf(corners: readonly number[]): Edges {
  const numbers = new Map<number, number>(), edges: Edges = { ends: [], halves: [], of: [] };
  corners.forEach((u, h) => {
    const v = corners[nextHalfedge(h)], key = edgeKey(u, v);
    if (!numbers.has(key)) {
      numbers.set(key, edges.halves.push([]) - 1);
      edges.ends.push(u, v);
    }
    edges.halves[numbers.get(key)!].push(h);
    edges.of.push(numbers.get(key)!);
  });
  return edges;
}

/** A number for each edge, whose exclusive or round a loop is 0 just when it bounds: by a tree and a cotree. */
function cocycle({ ends, halves, of }: Edges, vertexCount: number): Int32Array {
  const joined = new DisjointSets(vertexCount),
    isInTree = halves.map((_, e) => joined.union(ends[2 * e], ends[2 * e + 1]));
  const values = Int32Array.from(halves, (_, e) => isInTree[e] ? 0 : hash32(e + 1));
  const isReached = new Uint8Array(of.length / 3), entries: number[] = [];
  const spreadFrom = (start: number): void => {
    if (isReached[start / 3 | 0]) return;
    isReached[start / 3 | 0] = 1;
    for (let k = entries.push(start) - 1; k < entries.length; k++) {
      for (const h of [entries[k], nextHalfedge(entries[k]), previousHalfedge(entries[k])]) {
        for (const g of isInTree[of[h]] ? [] : halves[of[h]]) {
          if (isReached[g / 3 | 0]) continue;
          isReached[g / 3 | 0] = 1;
          entries.push(g);
        }
      }
    }
  };
  // The cotree comes in from the rim, where there is one.
  of.forEach((e, h) => !isInTree[e] && halves[e].length === 1 && spreadFrom(h));
  of.forEach((_, h) => spreadFrom(h));
  for (const h of entries.reverse()) values[of[h]] = values[of[nextHalfedge(h)]] ^ values[of[previousHalfedge(h)]];
  return values;
}

/** The points of a short loop of each kind that was found, the shortest first. */
export function throatsOf(floor: readonly Piece[]): Vec3[][] {
  const numbers = new Map<number, number>(), points: Vec3[] = [];
  const corners = floor.flatMap(({ names, corners }) =>
    names.map((name, k) => {
      if (!numbers.has(name)) numbers.set(name, points.push(corners[k]) - 1);
      return numbers.get(name)!;
    })
  );
  const edges = edgesOf(corners), { ends } = edges, values = cocycle(edges, points.length);
  const graph = graphOf(points.length, ends), positions = flattened(points);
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
