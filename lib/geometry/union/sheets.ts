/** How the pieces of cut triangles join up: into sheets, and in the end into a manifold. */
import { DisjointSets } from "../disjoint_sets.ts";
import { type Mesh, nextHalfedge, previousHalfedge } from "../mesh.ts";
import { lerp } from "../vector.ts";
import type { Points } from "./points.ts";

export interface Pieces {
  /** Three points for each piece. */
  corners: number[];
  /** The triangle that each is a piece of. */
  parents: number[];
}

export interface Boundary extends Mesh {
  /** The given triangle that each triangle is a piece of. */
  parents: number[];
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
  const triangles: number[] = new Array(corners.length).fill(-1), positions: number[] = [];
  for (let start = 0; start < corners.length; start++) {
    if (triangles[start] >= 0) continue;
    const [x, y, z] = points.at(corners[start]), v = positions.push(x, y, z) / 3 - 1;
    for (let h = start; triangles[h] < 0; h = twins[previousHalfedge(h)]) triangles[h] = v;
  }
  // A slit one edge long leaves two edges between the same two vertices. A vertex halfway tells them apart.
  const pinched: number[] = [], parents = pieces.parents.slice(), movedTo = new Map<number, number>();
  for (let h = 0; h < rings.length; h++) {
    if (rings[rings[h]] !== h && triangles[h] < triangles[twins[h]]) pinched.push(h);
  }
  const halve = (h: number, middle: number): void => {
    const onward = nextHalfedge(h);
    movedTo.set(onward, triangles.length + 1);
    triangles.push(middle, triangles[onward], triangles[previousHalfedge(h)]);
    triangles[onward] = middle;
    parents.push(parents[h / 3 | 0]);
  };
  for (const edges of Map.groupBy(pinched, (h) => `${triangles[h]} ${triangles[twins[h]]}`).values()) {
    for (const h of edges.slice(1)) {
      const middle = positions.push(...lerp(points.at(corners[h]), points.at(corners[twins[h]]), 0.5)) / 3 - 1;
      for (const g of [h, twins[h]]) halve(movedTo.get(g) ?? g, middle);
    }
  }
  return { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles), parents };
}
