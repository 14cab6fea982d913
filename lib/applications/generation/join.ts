/** Makes one connected skeleton of placed pieces. */
import { OptionError } from "../../base/errors.ts";
import type { Diagram, Primitive } from "../../diagram/diagram.ts";
import { implicitFunction } from "../../diagram/implicit_function.ts";
import { coincidentVertices } from "../../geometry/coincident.ts";
import { Complex, keyOf } from "../../geometry/complex.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { elementsOf, type MedialMesh, type Simplex, simplexOf, simplices } from "../../geometry/medial_mesh.ts";
import { bounds, joinMeshes } from "../../geometry/mesh.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { distance, distanceAt, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { elementAt, standardRadius } from "../../primitives/element.ts";
import { templateOf } from "../../primitives/template.ts";
import type { Piece } from "./cut.ts";

/** Vertices this close, as a share of the size, are one. */
const SAME_PLACE = 1e-6;
/** A new cone is a little thinner than the balls at its ends, so that it does not graze the surfaces that they touch. */
const CONE_WIDTH = 0.9, CONE_DIRECTIONS = 200;

/** The pieces' skeletons side by side. */
interface Layout {
  balls: Pick<MedialMesh, "positions" | "radii">;
  /** For each piece, the numbers that its vertices have among the balls. */
  numbers: number[][];
}

function layOut(pieces: readonly Piece[]): Layout {
  const positions = Float64Array.from(pieces.flatMap(({ skeleton }) => [...skeleton.positions]));
  const radii = Float64Array.from(pieces.flatMap(({ skeleton }) => [...skeleton.radii]));
  const { size } = bounds(joinMeshes(pieces.flatMap(({ primitives }) => primitives)).positions);
  const same = coincidentVertices(positions, new Uint8Array(radii.length).fill(1), SAME_PLACE * size);
  let next = 0;
  const numbers = pieces.map(({ skeleton }) => {
    const own = Array.from(skeleton.radii, () => next++), welded = own.map((v) => same[v]);
    // Two vertices of one piece stay two, or an element between them would vanish.
    return welded.map((v, i) => welded.indexOf(v) === i ? v : own[i]);
  });
  return { balls: { positions, radii }, numbers };
}

/** The pair of a vertex from each list that lie closest together. */
function closestPair(positions: Float64Array, from: readonly number[], to: readonly number[]): Simplex {
  let best: Simplex = [], least = Infinity;
  for (const a of from) {
    for (const b of to) if (distanceAt(positions, a, b) < least) [best, least] = [[a, b], distanceAt(positions, a, b)];
  }
  return simplexOf(...best);
}

/** The vertices of a piece's cuts, grouped where edges join them: a cut across a sheet is one cut. */
function groupedCuts({ skeleton, cuts }: Piece): number[][] {
  const sets = new DisjointSets(skeleton.radii.length);
  for (const [a, b] of simplices(skeleton.edges, 2)) if (cuts.includes(a) && cuts.includes(b)) sets.union(a, b);
  return [...Map.groupBy(cuts, (v) => sets.find(v)).values()];
}

/** An edge from each cut whose ball touches an earlier piece, to the nearest vertex of the piece that it is deepest in. */
function edgesAtCuts(pieces: readonly Piece[], { balls: { positions, radii }, numbers }: Layout): Simplex[] {
  const fields = pieces.slice(0, -1).map(implicitFunction);
  return pieces.flatMap((piece, k) =>
    groupedCuts(piece).flatMap((cut) => {
      const ends = cut.map((v) => numbers[k][v]), earlier = numbers.slice(0, k);
      if (earlier.some((vertices) => ends.some((v) => vertices.includes(v)))) return [];
      const gaps = earlier.map((_, i) => Math.min(...ends.map((v) => fields[i](...pointAt(positions, v)) - radii[v])));
      const least = Math.min(...gaps);
      return least < 0 ? [closestPair(positions, ends, earlier[gaps.indexOf(least)])] : [];
    })
  );
}

/** The shortest edges that connect a complex, by Prim's method on its components. */
function spanningEdges(complex: Complex, { positions, radii }: Layout["balls"]): Simplex[] {
  const sets = new DisjointSets(radii.length), vertices = complex.vertices(), edges: Simplex[] = [];
  for (const s of complex.simplices()) sets.union(s[0], s.at(-1)!);
  for (;;) {
    const { reached, left } = Object.groupBy(vertices, (v) => sets.find(v) === sets.find(0) ? "reached" : "left");
    if (!left) return edges;
    const edge = closestPair(positions, reached!, left);
    sets.union(edge[0], edge[1]);
    edges.push(edge);
  }
}

function requestedEdge(complex: Complex, positions: Float64Array, ends: readonly Vec3[]): Simplex {
  const [a, b] = ends.map((p) =>
    complex.vertices().reduce((u, v) => distance(pointAt(positions, v), p) < distance(pointAt(positions, u), p) ? v : u)
  );
  if (a === b) throw new OptionError(`both ends of the join from ${ends[0]} to ${ends[1]} are nearest to one vertex`);
  return simplexOf(a, b);
}

/** The standard medial cone, as a primitive. */
function coneOn(skeleton: MedialMesh, edge: Simplex): Primitive {
  const element = elementAt(skeleton, edge), { feet, directions, triangles } = templateOf(element, CONE_DIRECTIONS);
  const foot = newFoot();
  const positions = feet.map((x, i) => {
    closestOnSimplex(element.corners, ...pointAt(feet, i / 3 | 0), foot);
    return x + CONE_WIDTH * standardRadius(element, foot) * directions[i];
  });
  return { element: edge, positions, triangles };
}

/** Adds the `joins` that were asked for, then an edge at each cut that touches, then what else connects the skeleton. */
export function joinPieces(
  pieces: readonly Piece[],
  joins: readonly Vec3[][],
): { diagram: Diagram; sources: Int32Array } {
  const layout = layOut(pieces), { balls, numbers } = layout;
  const pasted = pieces.flatMap(({ primitives }, source) =>
    primitives.map((primitive) => ({
      primitive,
      source,
      element: simplexOf(...primitive.element.map((v) => numbers[source][v])),
    }))
  );
  const complex = new Complex(pasted.map(({ element }) => element));
  const insert = (edge: Simplex): void => complex.insert(edge);
  joins.map((ends) => requestedEdge(complex, balls.positions, ends)).forEach(insert);
  edgesAtCuts(pieces, layout).forEach(insert);
  spanningEdges(complex, balls).forEach(insert);

  const vertices = complex.vertices().sort((a, b) => a - b), skeleton = complex.toMesh(balls, vertices);
  // Where pieces share an element, the earlier one's primitive stays.
  const byElement = new Map(pasted.toReversed().map((entry) => [keyOf(entry.element), entry]));
  const elements = elementsOf(skeleton), entries = elements.map((s) => byElement.get(keyOf(s.map((v) => vertices[v]))));
  const primitives = elements.map((element, i) =>
    entries[i] ? { ...entries[i].primitive, element } : coneOn(skeleton, element)
  );
  return { diagram: { skeleton, primitives }, sources: Int32Array.from(entries, (entry) => entry?.source ?? -1) };
}
