/** Where the vertices of a file are in the solid made of it. */
import type { Mesh } from "../geometry/mesh.ts";
import { buildPointBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { pointAt } from "../geometry/vector.ts";
import { type Draft, usedVertices } from "./draft.ts";

/** Pairs of a vertex and one that can stand in for it: a copy of it, or the vertex it was collapsed into. */
export type StandIns = [vertex: number, standIn: number][];

/** Where each given vertex ends up once unused vertices are dropped. */
export function traceVertices(draft: Draft, pairs: StandIns): Int32Array {
  const used = usedVertices(draft), index = new Int32Array(used.length), standIns = Map.groupBy(pairs, ([v]) => v);
  for (let v = 0, count = 0; v < used.length; v++) index[v] = used[v] ? count++ : -1;
  return new Int32Array(draft.mergedInto.length).map((_, given) => {
    while (draft.mergedInto[given] !== given) given = draft.mergedInto[given];
    if (used[given]) return index[given];
    const reached = new Set([given]);
    for (const v of reached) {
      if (used[v]) return index[v];
      for (const [, other] of standIns.get(v) ?? []) reached.add(other);
    }
    return -1;
  });
}

/** For each vertex that the given mesh uses, the nearest of `positions`; −1 for the others. */
export function nearestVertices(given: Mesh, positions: Float64Array): Int32Array {
  const bvh = buildPointBvh(positions), closest = new Float64Array(4);
  return Int32Array.from(usedVertices(given), (used, v) => {
    distanceToSurface(bvh, ...pointAt(given.positions, v), closest);
    return used ? closest[3] : -1;
  });
}
