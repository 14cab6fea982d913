/** Rebuilds an axis so that it has one loop for each handle that it can reach, and no other. */
import { Complex, keyOf, sidesOf } from "../geometry/complex.ts";
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { graphOf } from "../geometry/graph.ts";
import { Span } from "../geometry/homology.ts";
import { type MedialMesh, type Simplex, simplexOf, simplices } from "../geometry/medial_mesh.ts";
import { ShortestPaths } from "../geometry/shortest_paths.ts";
import { distanceAt, pointAt } from "../geometry/vector.ts";
import type { Collar } from "./collar.ts";
import type { Linking } from "./linking.ts";

/** A spanning forest that prefers early edges, and the earliest other edges that each circle a further handle. */
function spanningLoops(positions: Float64Array, edges: readonly Simplex[], linking: Linking): [Simplex[], Simplex[]] {
  const count = positions.length / 3;
  const sets = new DisjointSets(count);
  const { tree = [], others = [] } = Object.groupBy(edges, ([a, b]) => sets.union(a, b) ? "tree" : "others");
  const link = (a: number, b: number): bigint => linking(pointAt(positions, a), pointAt(positions, b));
  const { starts, neighbours } = graphOf(count, tree.flat());
  // The curtains that the way through the forest crosses, from a root to each vertex.
  const fromRoot = new Map<number, bigint>();
  for (let root = 0; root < count; root++) {
    if (fromRoot.has(root)) continue;
    fromRoot.set(root, 0n);
    const queue = [root];
    for (const v of queue) {
      for (const u of neighbours.subarray(starts[v], starts[v + 1])) {
        if (fromRoot.has(u)) continue;
        fromRoot.set(u, fromRoot.get(v)! ^ link(v, u));
        queue.push(u);
      }
    }
  }
  const circled = new Span();
  return [tree, others.filter(([a, b]) => circled.add(fromRoot.get(a)! ^ link(a, b) ^ fromRoot.get(b)!))];
}

/** How many independent handles the loops of an axis go round. */
export function handlesCircled({ positions, edges }: MedialMesh, linking: Linking): number {
  return spanningLoops(positions, simplices(edges, 2), linking)[1].length;
}

/** Collar edges, those that make the shortest ways from the axis first. */
function nearestFirst(positions: Float64Array, axisCount: number, edges: readonly Simplex[]): Simplex[] {
  const paths = ShortestPaths.along(graphOf(positions.length / 3, edges.flat()), positions);
  paths.addSources(Array.from({ length: axisCount }, (_, v) => v));
  const way = paths.costs;
  const lengths = edges.map(([a, b]) => Math.min(way[a] + way[b] + distanceAt(positions, a, b), Number.MAX_VALUE));
  return [...edges.keys()].sort((e, f) => lengths[e] - lengths[f]).map((e) => edges[e]);
}

/** Adds each face that has two sides in the complex already, which makes no new loop, until no more can be. */
function expand(complex: Complex, faces: readonly Simplex[]): void {
  const facesOn = Map.groupBy(
    faces.flatMap((face) => sidesOf(face).map((side) => ({ face, side }))),
    ({ side }) => keyOf(side),
  );
  const waiting = [...faces];
  for (const face of waiting) {
    const missing = sidesOf(face).filter((side) => !complex.has(side));
    if (missing.length > 1) continue;
    complex.insert(face);
    for (const side of missing) waiting.push(...facesOn.get(keyOf(side))!.map((other) => other.face));
  }
}

export function matchHandles(
  axis: MedialMesh,
  linking: Linking,
  collar: Pick<Collar, "points" | "radii" | "edges"> = { points: [], radii: [], edges: [] },
): MedialMesh {
  const count = axis.radii.length;
  const radii = Float64Array.from([...axis.radii, ...collar.radii]);
  const positions = Float64Array.from([...axis.positions, ...collar.points.flat()]);
  // Thick edges come first, so a loop round no handle is cut where the solid is thinnest.
  const thickness = ([a, b]: Simplex): number => Math.min(radii[a], radii[b]);
  const own = simplices(axis.edges, 2).sort((e, f) => thickness(f) - thickness(e));
  const extra = nearestFirst(positions, count, collar.edges.map((edge) => simplexOf(...edge)));
  const [tree, closing] = spanningLoops(positions, [...own, ...extra], linking);
  const vertices = Array.from(axis.radii, (_, v) => [v]);
  const complex = new Complex([...vertices, ...tree, ...closing]);
  expand(complex, simplices(axis.faces, 3));
  // Of the collar only what closes a loop or joins two pieces stays, or one vertex in a part that has no other.
  const loose = complex.vertices();
  for (const v of loose) {
    // The star of a loose end is itself and one edge.
    if (v < count || complex.star(v).length !== 2) continue;
    loose.push(...complex.neighbours(v));
    complex.removeVertex(v);
  }
  return complex.toMesh({ positions, radii });
}
