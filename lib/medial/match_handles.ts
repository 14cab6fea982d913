/** Rebuilds an axis so that it has one loop for each handle that it can reach, and no other. */
import { Complex, keyOf, sidesOf } from "../geometry/complex.ts";
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { graphOf } from "../geometry/graph.ts";
import { type Homology, homology, Span } from "../geometry/homology.ts";
import { type MedialMesh, type Simplex, simplexOf, simplices } from "../geometry/medial_mesh.ts";
import { ShortestPaths } from "../geometry/shortest_paths.ts";
import { distanceAt, pointAt } from "../geometry/vector.ts";
import type { Collar } from "./collar.ts";
import type { Linking } from "./linking.ts";

/** A spanning forest that prefers early edges, and the numbers of the other edges. */
function spanningForest(count: number, edges: ArrayLike<number>): { tree: number[]; others: number[] } {
  const sets = new DisjointSets(count), tree: number[] = [], others: number[] = [];
  for (let k = 0; k < edges.length; k += 2) {
    if (sets.union(edges[k], edges[k + 1])) tree.push(edges[k], edges[k + 1]);
    else others.push(k / 2);
  }
  return { tree, others };
}

/** The first edges, up to `most`, that each close a loop in the forest round a handle not yet circled. */
function circling(
  positions: Float64Array,
  tree: readonly number[],
  edges: readonly Simplex[],
  linking: Linking,
  most: number = Infinity,
): Simplex[] {
  const count = positions.length / 3, { starts, neighbours } = graphOf(count, tree);
  const link = (a: number, b: number): bigint => linking(pointAt(positions, a), pointAt(positions, b));
  // The curtains that the way through the forest crosses, from a root to a vertex. Few are ever asked for.
  const crossed = new Map<number, bigint>(), parents = new Int32Array(count).fill(-1);
  for (let root = 0; root < count; root++) {
    if (parents[root] >= 0) continue;
    parents[root] = root;
    crossed.set(root, 0n);
    const queue = [root];
    for (const v of queue) {
      for (let i = starts[v]; i < starts[v + 1]; i++) {
        if (parents[neighbours[i]] >= 0) continue;
        parents[neighbours[i]] = v;
        queue.push(neighbours[i]);
      }
    }
  }
  const fromRoot = (v: number): bigint => {
    const way: number[] = [];
    for (let u = v; !crossed.has(u); u = parents[u]) way.push(u);
    for (const u of way.reverse()) crossed.set(u, crossed.get(parents[u])! ^ link(parents[u], u));
    return crossed.get(v)!;
  };
  const circled = new Span(), found: Simplex[] = [];
  for (const [a, b] of edges) {
    if (found.length === most) break;
    if (circled.add(fromRoot(a) ^ link(a, b) ^ fromRoot(b))) found.push([a, b]);
  }
  return found;
}

/** How many independent handles the loops of an axis go round. */
export function handlesCircled(axis: MedialMesh, linking: Linking, { classes }: Homology = homology(axis)): number {
  const { positions, radii, edges } = axis, { tree, others } = spanningForest(radii.length, edges);
  // The forest is that of `homology`, so an edge's class is its loop's, and one loop of each class will do.
  const loops = new Span();
  const closing = others.filter((e) => loops.add(classes[e])).map((e) => [edges[2 * e], edges[2 * e + 1]]);
  return circling(positions, tree, closing, linking).length;
}

/** Collar edges, those that make the shortest ways from the axis first. Lengths count in radii, so ways keep deep. */
function nearestFirst(
  { positions, radii }: Pick<MedialMesh, "positions" | "radii">,
  axisCount: number,
  edges: readonly Simplex[],
): Simplex[] {
  const lengthOf = (a: number, b: number): number => distanceAt(positions, a, b) / Math.min(radii[a], radii[b]);
  const paths = new ShortestPaths(graphOf(radii.length, edges.flat()), lengthOf);
  paths.addSources(Array.from({ length: axisCount }, (_, v) => v));
  const way = paths.costs;
  const lengths = edges.map(([a, b]) => Math.min(way[a] + way[b] + lengthOf(a, b), Number.MAX_VALUE));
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

/**
 * A forest's simplices, without the collar's dead ends. Its vertices start at `first`. A part of the solid that has
 * only collar vertices keeps one.
 */
function withoutLooseEnds(
  tree: readonly number[],
  closing: readonly Simplex[],
  first: number,
  count: number,
): Simplex[] {
  const { starts, neighbours } = graphOf(count, [...tree, ...closing.flat()]);
  const degrees = starts.slice(1).map((end, v) => end - starts[v]);
  const alone: Simplex[] = [];
  for (let end = first; end < count; end++) {
    for (let v = end; v >= first && degrees[v] === 1;) {
      degrees[v] = 0;
      v = neighbours.subarray(starts[v], starts[v + 1]).find((u) => degrees[u] > 0)!;
      if (--degrees[v] === 0) alone.push([v]);
    }
  }
  return [...alone, ...simplices(tree, 2).filter(([a, b]) => degrees[a] > 0 && degrees[b] > 0)];
}

export function matchHandles(
  axis: MedialMesh,
  linking: Linking,
  handles: number,
  collar: Pick<Collar, "points" | "radii" | "edges"> = { points: [], radii: [], edges: [] },
): MedialMesh {
  const count = axis.radii.length;
  const radii = Float64Array.from([...axis.radii, ...collar.radii]);
  const positions = Float64Array.from([...axis.positions, ...collar.points.flat()]);
  // Thick edges come first, so a loop round no handle is cut where the solid is thinnest.
  const thickness = ([a, b]: Simplex): number => Math.min(radii[a], radii[b]);
  const own = simplices(axis.edges, 2).sort((e, f) => thickness(f) - thickness(e));
  const extra = nearestFirst({ positions, radii }, count, collar.edges.map((edge) => simplexOf(...edge)));
  const edges = [...own, ...extra], { tree, others } = spanningForest(radii.length, edges.flat());
  const closing = circling(positions, tree, others.map((e) => edges[e]), linking, handles);
  const vertices = Array.from(axis.radii, (_, v) => [v]);
  const complex = new Complex([...vertices, ...withoutLooseEnds(tree, closing, count, radii.length), ...closing]);
  expand(complex, simplices(axis.faces, 3));
  return complex.toMesh({ positions, radii });
}
