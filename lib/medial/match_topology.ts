/** Gives a simplified medial axis the solid's topology, where finite sampling left it small components, gaps and holes. */
import { type Checkpoint, during } from "../base/progress.ts";
import { Complex, subMesh } from "../geometry/complex.ts";
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { type Graph, graphOf } from "../geometry/graph.ts";
import { type Homology, Span } from "../geometry/homology.ts";
import { type MedialMesh, type Simplex, simplexOf, simplices } from "../geometry/medial_mesh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { spread } from "../geometry/sampling.ts";
import { type Solid, staysInside } from "../geometry/solid.ts";
import { crossingsOf, homologyWithin, thinning } from "../geometry/thinning.ts";
import { distanceAt, pointAt } from "../geometry/vector.ts";
import { shellIndices } from "../repair/draft.ts";
import { withCages } from "./cages.ts";
import { Collar } from "./collar.ts";
import { linkingOf } from "./linking.ts";
import { handlesCircled, matchHandles } from "./match_handles.ts";

/** From how many of a piece's vertices a bridge is tried. */
const BRIDGE_TRIES = 100;
/** Holes are sought within this many edges of each vertex, the small ones first. */
const HOLE_RADII = [1, 2, 3, 5, 8];
/** A hole is given up after this many loops round it could not be spanned. */
const SPAN_TRIES = 6;

const fits = (solid: Solid, axis: MedialMesh, s: Simplex): boolean =>
  staysInside(solid, s.map((v) => pointAt(axis.positions, v)));

/** The vertices of each connected piece, by falling sum of radii. */
function piecesOf({ radii, edges }: MedialMesh): number[][] {
  const sets = new DisjointSets(radii.length);
  for (let i = 0; i < edges.length; i += 2) sets.union(edges[i], edges[i + 1]);
  const weight = (piece: number[]): number => piece.reduce((sum, v) => sum + radii[v], 0);
  return [...Map.groupBy(radii.keys(), (v) => sets.find(v)).values()].sort((a, b) => weight(b) - weight(a));
}

function withAdded(axis: MedialMesh, added: readonly Simplex[]): MedialMesh {
  if (added.length === 0) return axis;
  const complex = Complex.of(axis);
  for (const s of added) complex.insert(s);
  return complex.toMesh(axis);
}

/** Edges that join each piece to a larger one that it can see. */
function bridges(solid: Solid, axis: MedialMesh): Simplex[] {
  const { positions } = axis;
  const pieces = piecesOf(axis);
  const found: Simplex[] = [];
  const placed = pieces[0].slice();
  for (const piece of pieces.slice(1)) {
    const nearest = (v: number): Simplex =>
      simplexOf(v, placed.reduce((a, b) => distanceAt(positions, v, a) <= distanceAt(positions, v, b) ? a : b));
    const bridge = spread(piece, BRIDGE_TRIES).map(nearest)
      .sort(([a, b], [c, d]) => distanceAt(positions, a, b) - distanceAt(positions, c, d))
      .find((edge) => fits(solid, axis, edge));
    if (bridge) found.push(bridge);
    for (const v of piece) placed.push(v);
  }
  return found;
}

/** The largest piece within each shell. A piece inside a self-overlap of the surface comes last. */
function chiefPieces(solid: Solid, axis: MedialMesh): number[][] {
  const { mesh, bvh } = solid, shellOf = shellIndices(mesh), closest = new Float64Array(4);
  const inOverlap = ([v]: number[]): number => +(windingNumber(bvh, pointAt(axis.positions, v)) > 1);
  const byShell = Map.groupBy(piecesOf(axis).sort((a, b) => inOverlap(a) - inOverlap(b)), ([v]) => {
    distanceToSurface(bvh, ...pointAt(axis.positions, v), closest);
    return shellOf[closest[3]];
  });
  return Array.from(byShell.values(), ([first]) => first);
}

/** Keeps one piece for each part of the solid. */
function withoutSmallPieces(solid: Solid, axis: MedialMesh): MedialMesh {
  const kept = new Set(chiefPieces(solid, axis).slice(0, solid.betti[0]).flat());
  const all = [...simplices(axis.edges, 2), ...simplices(axis.faces, 3)];
  return subMesh(axis, [...kept].sort((u, v) => u - v), all.filter(([v]) => kept.has(v)));
}

/** Loops through `root` of at most 2·radius + 1 edges, with their classes, as a breadth-first tree closes them. */
function* loopsThrough(graph: Graph, classes: bigint[], root: number, radius: number): Generator<[number[], bigint]> {
  const reached = new Map<number, { path: number[]; sum: bigint }>([[root, { path: [root], sum: 0n }]]);
  for (const [v, { path, sum }] of reached) {
    for (let i = graph.starts[v]; i < graph.starts[v + 1]; i++) {
      const u = graph.neighbours[i], other = reached.get(u);
      const onward = sum ^ classes[graph.edges[i]];
      if (!other) {
        if (path.length <= radius) reached.set(u, { path: [...path, u], sum: onward });
      } else if (onward !== other.sum && path[1] !== other.path[1]) {
        yield [[...path, ...other.path.slice(1).reverse()], onward ^ other.sum];
      }
    }
  }
}

/** Faces inside the solid that span a loop, by cutting off its shortest ears; none if it goes round a handle. */
function span(solid: Solid, axis: MedialMesh, loop: number[]): Simplex[] | undefined {
  const faces: Simplex[] = [];
  const chord = (ear: number[]): number => distanceAt(axis.positions, ear[0], ear[2]);
  while (loop.length >= 3) {
    const ears = loop.map((v, i) => [loop.at(i - 1)!, v, loop[(i + 1) % loop.length]]);
    const ear = ears.sort((p, q) => chord(p) - chord(q)).find((corners) => fits(solid, axis, corners));
    if (!ear) return undefined;
    loop = loop.filter((v) => v !== ear[1]);
    faces.push(simplexOf(...ear));
  }
  return faces;
}

/** Fills loops with faces until only those round handles are left. One round a handle cannot be filled inside. */
async function fillHoles(
  solid: Solid,
  axis: MedialMesh,
  { betti, classes, cavityShift, enclosed }: Homology,
  handles: number,
  checkpoint: Checkpoint,
): Promise<Simplex[]> {
  const added: Simplex[] = [], filled = new Span();
  // The last hole in the sheet round a cavity adds no loop, so it is known by the cavity that it leaves open.
  let surplus = betti[1] - handles + solid.cavities.filter((_, k) => !(enclosed >> BigInt(k) & 1n)).length;
  if (surplus <= 0) return added;
  const graph = graphOf(axis.radii.length, axis.edges);
  // Every loop that does not bound has an edge with a class, so only the ends of those need be roots.
  const roots = new Set(axis.edges.filter((_, k) => classes[k >> 1] !== 0n));
  for (const radius of HOLE_RADII) {
    const failures = new Map<bigint, number>();
    for (const root of roots) {
      if (surplus <= 0) return added;
      await checkpoint(HOLE_RADII.indexOf(radius) / HOLE_RADII.length);
      const around = graph.edges.subarray(graph.starts[root], graph.starts[root + 1]);
      const tried = new Set<bigint>();
      const isOpen = (loopClass: bigint): boolean => loopClass !== 0n && (failures.get(loopClass) ?? 0) < SPAN_TRIES;
      if (!around.some((e) => isOpen(filled.reduce(classes[e])))) continue;
      for (const [loop, given] of loopsThrough(graph, classes, root, radius)) {
        const loopClass = filled.reduce(given);
        if (!isOpen(loopClass) || tried.has(loopClass)) continue;
        tried.add(loopClass);
        const faces = span(solid, axis, loop);
        if (!faces) {
          failures.set(loopClass, (failures.get(loopClass) ?? 0) + 1);
          continue;
        }
        const crossed = faces.reduce((bits, face) => bits ^ crossingsOf(solid, axis, face), 0n);
        if (!filled.add(loopClass ^ crossed << cavityShift)) continue;
        added.push(...faces);
        surplus--;
      }
    }
  }
  return added;
}

export async function matchTopology(solid: Solid, simplified: MedialMesh, checkpoint: Checkpoint): Promise<MedialMesh> {
  const linking = linkingOf(solid), [parts, allHandles] = solid.betti;
  let axis = simplified, found = homologyWithin(solid, axis);
  const change = (to: MedialMesh): void => {
    if (to !== axis) [axis, found] = [to, homologyWithin(solid, to)];
  };
  if (found.betti[0] > parts) change(withAdded(axis, bridges(solid, axis)));
  const handles = allHandles > 0 ? handlesCircled(axis, linking, found) : 0;
  change(withAdded(axis, await fillHoles(solid, axis, found, handles, during(checkpoint, 0.1, 0.5))));
  // Two pieces in one part can hide that another has none.
  const hasEachPart = found.betti[0] === parts && (parts === 1 || chiefPieces(solid, axis).length === parts);
  if (!hasEachPart || handles < allHandles) {
    change(matchHandles(axis, linking, allHandles, await Collar.of(solid, axis, during(checkpoint, 0.5, 0.8))));
  } else if (found.betti[1] > handles) change(matchHandles(axis, linking, handles));
  await checkpoint(0.9);
  if (found.betti[0] > parts) change(withoutSmallPieces(solid, axis));
  const gone = thinning(axis, found);
  const edges = axis.edges.filter((_, k) => !gone.edges.has(k >> 1));
  return withCages(solid, { ...axis, edges, faces: axis.faces.filter((_, k) => !gone.faces.has(k / 3 | 0)) });
}
