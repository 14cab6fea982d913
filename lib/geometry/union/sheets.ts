/** How the pieces of cut triangles join up: into sheets, and in the end into a manifold. */
import { DisjointSets } from "../disjoint_sets.ts";
import { edgeKey } from "../medial_mesh.ts";
import { type Mesh, nextHalfedge, previousHalfedge } from "../mesh.ts";
import { centroid, pointAt } from "../vector.ts";
import type { Points } from "./points.ts";

export interface Pieces {
  /** Three points for each piece. */
  corners: number[];
  /** The triangle that each is a piece of. */
  parents: number[];
}

/** A closed surface with one fan of triangles at each vertex. */
export interface Boundary extends Mesh {
  twins: Int32Array;
  /** The triangle that each is a piece of. */
  parents: number[];
  /** One half-edge of each pair that shares its place with another pair. */
  pinched: number[];
}

/** Pieces that are the only two on an edge are both on the boundary or both off it. Returns those sets. */
export function sheetsOf(rings: Int32Array): DisjointSets {
  const sheets = new DisjointSets(rings.length / 3);
  for (let h = 0; h < rings.length; h++) {
    if (h < rings[h] && rings[rings[h]] === h) sheets.union(h / 3 | 0, rings[h] / 3 | 0);
  }
  return sheets;
}

/** The half-edge that bounds the same wedge of solid as h does: the first that is met on turning about the edge. */
function acrossWedge(points: Points, { corners, parents }: Pieces, rings: Int32Array, h: number): number {
  const side = (of: number, g: number): number => points.side(parents[of / 3 | 0], corners[previousHalfedge(g)]);
  let first = -1;
  for (let g = rings[h]; g !== h; g = rings[g]) {
    if (corners[g] === corners[h]) continue;
    if (first < 0 || (side(h, g) - side(h, first) || side(first, g)) < 0) first = g;
  }
  return first;
}

/** Where the surface is pinched, each wedge or cone of solid gets vertices of its own. Nothing if it is not closed. */
export function stitched(points: Points, pieces: Pieces, rings: Int32Array): Boundary | undefined {
  const { corners } = pieces, twins = rings.map((_, h) => acrossWedge(points, pieces, rings, h));
  if (twins.some((twin, h) => twin < 0 || twins[twin] !== h)) return undefined;
  const triangles = new Uint32Array(corners.length), isDone = new Uint8Array(corners.length), positions: number[] = [];
  for (let start = 0; start < corners.length; start++) {
    if (isDone[start]) continue;
    const [x, y, z] = points.at(corners[start]), v = positions.push(x, y, z) / 3 - 1;
    for (let h = start; !isDone[h]; h = twins[previousHalfedge(h)]) {
      triangles[h] = v;
      isDone[h] = 1;
    }
  }
  const pinched: number[] = [];
  for (let h = 0; h < rings.length; h++) {
    if (rings[rings[h]] !== h && triangles[h] < triangles[twins[h]]) pinched.push(h);
  }
  return { positions: Float64Array.from(positions), triangles, twins, parents: pieces.parents, pinched };
}

/** A pinch one edge long leaves two edges between the same two vertices. A vertex halfway tells them apart. */
export function withoutDoubleEdges(boundary: Boundary): Mesh & Pick<Boundary, "parents"> {
  const { positions, triangles, twins, pinched } = boundary, parents = [...boundary.parents];
  const byEnds = Map.groupBy(pinched, (h) => edgeKey(triangles[h], triangles[twins[h]]));
  const doubles = [...byEnds.values()].flatMap((edges) => edges.slice(1));
  if (doubles.length === 0) return { positions, triangles, parents };
  const places = Array.from(positions), corners = Array.from(triangles), movedTo = new Map<number, number>();
  for (const double of doubles) {
    const ends = [double, twins[double]].map((h) => pointAt(positions, triangles[h]));
    const middle = places.push(...centroid(ends)) / 3 - 1;
    for (const h of [double, twins[double]].map((h) => movedTo.get(h) ?? h)) {
      movedTo.set(nextHalfedge(h), corners.length + 1);
      corners.push(middle, corners[nextHalfedge(h)], corners[previousHalfedge(h)]);
      corners[nextHalfedge(h)] = middle;
      parents.push(parents[h / 3 | 0]);
    }
  }
  return { positions: Float64Array.from(places), triangles: Uint32Array.from(corners), parents };
}
