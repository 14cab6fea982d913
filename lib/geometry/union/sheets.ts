/** How the pieces of cut triangles join up: into sheets, and in the end into a manifold. */
import { DisjointSets } from "../disjoint_sets.ts";
import { edgeRings } from "../edge_rings.ts";
import { edgeKey } from "../medial_mesh.ts";
import { type Corners, type Mesh, nextHalfedge, previousHalfedge, triangleAt } from "../mesh.ts";
import { centroid, pointAt } from "../vector.ts";
import type { Points } from "./points.ts";
import { Sample } from "./winding.ts";

export interface Pieces {
  /** Three points for each piece. */
  corners: Uint32Array;
  /** The triangle that each is a piece of. */
  parents: Uint32Array;
}

/** A closed surface with one fan of triangles at each vertex. */
export interface Boundary extends Mesh {
  twins: Int32Array;
  /** The triangle that each is a piece of. */
  parents: Uint32Array;
  /** One half-edge of each pair that shares its place with another pair. */
  pinched: number[];
}

/** Whether a piece of a triangle is on the boundary. */
export type Test = (t: number, sample: Sample) => boolean;

function sampleOf(points: Points, { corners, parents }: Pieces, piece: number): Sample {
  const own = triangleAt(corners, piece), placeError = Math.max(...own.map((p) => points.places[4 * p + 3]));
  const places = own.map((p) => points.at(p)) as Corners;
  return new Sample(points.corners(parents[piece]), places, placeError, (k) => points.exact(own[k]));
}

/** Pieces that are the only two on an edge are both on the boundary or both off it, so one of each sheet is tested. */
export function keptOf(points: Points, pieces: Pieces, isOnBoundary: Test): Pieces {
  const { corners, parents } = pieces, rings = edgeRings(corners, points.count);
  const sheets = new DisjointSets(parents.length), isKept = new Uint8Array(parents.length);
  for (let h = 0; h < rings.length; h++) {
    if (h < rings[h] && rings[rings[h]] === h) sheets.union(h / 3 | 0, rings[h] / 3 | 0);
  }
  // The lists are shortened in place.
  let count = 0;
  for (let piece = 0; piece < parents.length; piece++) {
    const root = sheets.find(piece);
    if (root === piece) isKept[piece] = +isOnBoundary(parents[piece], sampleOf(points, pieces, piece));
    if (!isKept[root]) continue;
    for (let k = 0; k < 3; k++) corners[3 * count + k] = corners[3 * piece + k];
    parents[count++] = parents[piece];
  }
  return { corners: corners.subarray(0, 3 * count), parents: parents.subarray(0, count) };
}

/** The half-edge that bounds the same wedge of solid as h does: the first that is met on turning about the edge. */
function acrossWedge(points: Points, { corners, parents }: Pieces, rings: Int32Array, h: number): number {
  const side = (of: number, g: number): number =>
    points.side(...triangleAt(points.planes, parents[of / 3 | 0]), corners[previousHalfedge(g)]);
  let first = -1;
  for (let g = rings[h]; g !== h; g = rings[g]) {
    if (corners[g] === corners[h]) continue;
    if (first < 0 || (side(h, g) - side(h, first) || side(first, g)) < 0) first = g;
  }
  return first;
}

/** Where the surface is pinched, each wedge or cone of solid gets vertices of its own. Nothing if it is not closed. */
export function stitched(points: Points, pieces: Pieces): Boundary | undefined {
  const { corners, parents } = pieces, twins = edgeRings(corners, points.count), crowded: number[] = [];
  for (let h = 0; h < twins.length; h++) if (twins[twins[h]] !== h) crowded.push(h);
  crowded.map((h) => acrossWedge(points, pieces, twins, h)).forEach((twin, k) => twins[crowded[k]] = twin);
  for (let h = 0; h < twins.length; h++) {
    if (twins[twins[h]] !== h || corners[twins[h]] === corners[h]) return undefined;
  }
  const triangles = new Int32Array(corners.length).fill(-1), vertices: number[] = [];
  for (let start = 0; start < corners.length; start++) {
    if (triangles[start] >= 0) continue;
    for (let h = start; triangles[h] < 0; h = twins[previousHalfedge(h)]) triangles[h] = vertices.length;
    vertices.push(corners[start]);
  }
  const positions = new Float64Array(3 * vertices.length);
  for (let i = 0; i < positions.length; i++) positions[i] = points.places[4 * vertices[i / 3 | 0] + i % 3];
  const pinched = crowded.filter((h) => triangles[h] < triangles[twins[h]]);
  return { positions, triangles: new Uint32Array(triangles.buffer), twins, parents, pinched };
}

/** A pinch one edge long leaves two edges between the same two vertices. A vertex halfway tells them apart. */
export function withoutDoubleEdges(boundary: Boundary): Mesh & Pick<Boundary, "parents"> {
  const { twins, pinched } = boundary;
  const byEnds = Map.groupBy(pinched, (h) => edgeKey(boundary.triangles[h], boundary.triangles[twins[h]]));
  const doubles = [...byEnds.values()].flatMap((edges) => edges.slice(1)), movedTo = new Map<number, number>();
  if (doubles.length === 0) return boundary;
  const positions = new Float64Array(boundary.positions.length + 3 * doubles.length);
  const triangles = new Uint32Array(twins.length + 6 * doubles.length), parents = new Uint32Array(triangles.length / 3);
  positions.set(boundary.positions);
  triangles.set(boundary.triangles);
  parents.set(boundary.parents);
  let middle = boundary.positions.length / 3, end = twins.length;
  for (const double of doubles) {
    positions.set(centroid([double, twins[double]].map((h) => pointAt(positions, boundary.triangles[h]))), 3 * middle);
    for (const h of [double, twins[double]].map((h) => movedTo.get(h) ?? h)) {
      movedTo.set(nextHalfedge(h), end + 1);
      triangles.set([middle, triangles[nextHalfedge(h)], triangles[previousHalfedge(h)]], end);
      triangles[nextHalfedge(h)] = middle;
      parents[end / 3] = parents[h / 3 | 0];
      end += 3;
    }
    middle++;
  }
  return { positions, triangles, parents };
}
