/** A gap's floor as a surface with rims. */
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { type Graph, graphOf } from "../../geometry/graph.ts";
import { nextHalfedge } from "../../geometry/mesh.ts";
import { wedgeTwins } from "../../geometry/union/stitch.ts";
import { flattened, type Vec3 } from "../../geometry/vector.ts";
import type { Piece } from "./walls.ts";

export interface Floor {
  points: Vec3[];
  positions: Float64Array;
  /** The three vertices of each piece, and the two of each edge. */
  corners: number[];
  ends: number[];
  /** The edge of each half-edge, and its twin, which is −1 on a rim. */
  edgeOf: number[];
  twins: Int32Array;
  graph: Graph;
}

/** The pieces' twins. Two walls on one edge of the target are the sides of a slit, through which the gap is open. */
function twinsOf(pieces: readonly Piece[]): Int32Array {
  const numbers = new Map<number, number>(), points: Vec3[] = [];
  const corners = pieces.flatMap(({ names, corners }) =>
    names.map((name, k) => {
      if (!numbers.has(name)) numbers.set(name, points.push(corners[k]) - 1);
      return numbers.get(name)!;
    })
  );
  const isPinned = (h: number): boolean => {
    const { wall, names } = pieces[h / 3 | 0];
    return wall.pins.includes(names[h % 3]);
  };
  const twins = wedgeTwins(corners, (v) => points[v]);
  return twins.map((twin, h) => isPinned(h) && isPinned(nextHalfedge(h)) ? -1 : twin);
}

/** Where the floor is pinched, each fan is a vertex of its own, as it is in the union. */
export function floorOf(pieces: readonly Piece[]): Floor {
  const twins = twinsOf(pieces), fans = new DisjointSets(twins.length);
  twins.forEach((twin, h) => twin >= 0 && fans.union(h, nextHalfedge(twin)));
  const points: Vec3[] = [], corners: number[] = [];
  for (let h = 0; h < twins.length; h++) {
    const first = fans.find(h);
    corners.push(first < h ? corners[first] : points.push(pieces[h / 3 | 0].corners[h % 3]) - 1);
  }
  const ends: number[] = [], edgeOf: number[] = [];
  twins.forEach((twin, h) => {
    const isKnown = twin >= 0 && twin < h;
    edgeOf.push(isKnown ? edgeOf[twin] : ends.push(corners[h], corners[nextHalfedge(h)]) / 2 - 1);
  });
  return { points, positions: flattened(points), corners, ends, edgeOf, twins, graph: graphOf(points.length, ends) };
}
