/** Tells the loops that bound a piece of a surface from those that go round a handle or a hole. */
import { hash32 } from "../base/random.ts";
import { DisjointSets } from "./disjoint_sets.ts";
import { halfedgesOf, nextHalfedge, previousHalfedge } from "./mesh.ts";

/**
 * A number for each half-edge, the same as its twin's, whose exclusive or round a loop is 0 when the loop bounds and
 * almost never otherwise. It is random on the edges that a tree and a cotree leave over, and 0 round every triangle.
 * A half-edge on a rim has the twin −1.
 */
export function cocycle(corners: ArrayLike<number>, twins: Int32Array, vertexCount: number): Int32Array {
  const values = new Int32Array(twins.length), isInTree = new Uint8Array(twins.length);
  const assign = (list: Int32Array | Uint8Array, h: number, value: number): void => {
    list[h] = value;
    if (twins[h] >= 0) list[twins[h]] = value;
  };
  const joined = new DisjointSets(vertexCount);
  twins.forEach((twin, h) => {
    if (twin >= 0 && twin < h) return;
    if (joined.union(corners[h], corners[nextHalfedge(h)])) assign(isInTree, h, 1);
    else assign(values, h, hash32(h + 1));
  });

  // The half-edge by which the cotree enters each triangle, in the order of entering.
  const entries: number[] = [], isReached = new Uint8Array(twins.length / 3);
  const enter = (h: number): void => {
    if (h < 0 || isReached[h / 3 | 0]) return;
    isReached[h / 3 | 0] = 1;
    entries.push(h);
  };
  const spreadFrom = (start: number): void => {
    let k = entries.length;
    for (enter(start); k < entries.length; k++) {
      for (const h of halfedgesOf(entries[k] / 3 | 0)) if (!isInTree[h]) enter(twins[h]);
    }
  };
  // It comes in from the rim, where there is one.
  twins.forEach((twin, h) => twin < 0 && !isInTree[h] && spreadFrom(h));
  twins.forEach((_, h) => spreadFrom(h));
  for (const h of entries.reverse()) assign(values, h, values[nextHalfedge(h)] ^ values[previousHalfedge(h)]);
  return values;
}
