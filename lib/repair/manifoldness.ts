/** Turns welded triangles into an oriented manifold: one winding, two triangles to an edge, one fan to a vertex. */
import { counted } from "../base/words.ts";
import { type Mesh, nextHalfedge, previousHalfedge, triangleAreas, triangleAt } from "../geometry/mesh.ts";
import { cross, dot, perpendicular, pointAt, sub, unit } from "../geometry/vector.ts";
import { append, type Draft, keepTriangles, placeOf, sum, turnTriangle } from "./draft.ts";
import { branchingEdges, edgeRings, isManifoldEdge } from "./edges.ts";
import { MOST_ROUNDS } from "./tolerances.ts";

/** Faces within this angle of each other about an edge, in radians, are taken to coincide. */
const COINCIDENT = 1e-5;
/** A patch is clearly wound one way if that way leads by this share of its triangles, which is two to one. */
const CLEAR_LEAD = 1 / 3;

/**
 * Winds each patch as most of its triangles are wound. Triangles that agree already are turned together, so a patch
 * that cannot be oriented keeps its seams where the file has them. Returns the edge rings afterwards.
 */
export function windConsistently(draft: Draft, rings: Int32Array): Int32Array {
  const { triangles } = draft, sign = new Int8Array(rings.length / 3);
  let turned = 0;
  for (let seed = 0; seed < sign.length; seed++) {
    if (sign[seed]) continue;
    // Half-edges to enter by: `agreeing` ones come before `opposed` ones.
    const patch: number[] = [], agreeing: number[] = [], opposed: number[] = [];
    const reach = (t: number, way: number): void => {
      sign[t] = way;
      patch.push(t);
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (sign[rings[h] / 3 | 0] || !isManifoldEdge(rings, h)) continue;
        (triangles[rings[h]] === triangles[h] ? opposed : agreeing).push(rings[h]);
      }
    };
    reach(seed, 1);
    while (agreeing.length + opposed.length > 0) {
      const way = agreeing.length > 0 ? 1 : -1, h = agreeing.pop() ?? opposed.pop()!;
      if (!sign[h / 3 | 0]) reach(h / 3 | 0, way * sign[rings[h] / 3 | 0]);
    }
    const balance = patch.reduce((total, t) => total + sign[t], 0);
    for (const t of patch) {
      if (Math.abs(balance) < CLEAR_LEAD * patch.length) triangleAt(triangles, t).forEach((v) => draft.unwound.add(v));
      if (sign[t] === (balance < 0 ? -1 : 1)) continue;
      turnTriangle(triangles, t);
      turned++;
    }
  }
  if (turned === 0) return rings;
  draft.repairs.push(`turned ${counted(turned, "triangle")} to match the winding of the rest`);
  return edgeRings(draft);
}

/** Edges whose half-edges do not run both ways equally often, borders apart. No oriented surface has such tangles. */
export function tangledEdges({ triangles }: Mesh, rings: Int32Array): number[][] {
  const edges = branchingEdges(rings)
    .filter((edge) => 2 * edge.filter((h) => triangles[h] === triangles[edge[0]]).length !== edge.length);
  for (let h = 0; h < rings.length; h++) {
    if (h < rings[h] && isManifoldEdge(rings, h) && triangles[h] === triangles[rings[h]]) edges.push([h, rings[h]]);
  }
  return edges;
}

/** Cuts out the triangles at tangled edges, leaving holes. Past the `largest` share of the area, gives the defect instead. */
export function cutTangles(draft: Draft, rings: Int32Array, largest: number): { rings: Int32Array; defect?: string } {
  let edges = tangledEdges(draft, rings);
  if (edges.length === 0) return { rings };
  const tangles = counted(edges.length, "non-manifold or one-sided edge");
  const defect = `the surface has ${tangles}, one at ${placeOf(draft, draft.triangles[edges[0][0]])}`;
  const trial = { positions: draft.positions, triangles: draft.triangles.slice() };
  const leastArea = (1 - largest) * sum(triangleAreas(trial));
  for (let round = 0, left = rings; round < MOST_ROUNDS; round++) {
    const cut = new Set(edges.flat().map((h) => h / 3 | 0));
    keepTriangles(trial, (t) => !cut.has(t));
    if (sum(triangleAreas(trial)) < leastArea) break;
    if ((edges = tangledEdges(trial, left = edgeRings(trial))).length > 0) continue;
    draft.repairs.push(`cut out ${counted((rings.length - left.length) / 3, "triangle")} at ${tangles}`);
    draft.triangles = trial.triangles;
    return { rings: left };
  }
  return { rings, defect };
}

/**
 * Going round a branching edge, faces open and close wedges of solid like brackets, and are paired as brackets are.
 * Of two that coincide the opening one goes first, so a wall between two parts becomes a flat shell of its own.
 */
function pairAround({ positions, triangles }: Mesh, edge: number[], twins: Int32Array): void {
  const tail = triangles[edge[0]], origin = pointAt(positions, tail);
  const axis = unit(sub(pointAt(positions, triangles[nextHalfedge(edge[0])]), origin));
  const u = perpendicular(axis), w = cross(axis, u);
  const faces = edge.map((h) => {
    const apex = sub(pointAt(positions, triangles[previousHalfedge(h)]), origin), opens = triangles[h] !== tail;
    // The cut of the circle is turned away from the directions that boxes favour.
    const angle = (Math.atan2(dot(apex, w), dot(apex, u)) + 10 - +opens * COINCIDENT) % (2 * Math.PI);
    return { h, opens, angle };
  }).sort((a, b) => a.angle - b.angle);
  const open: number[] = [], unmatched: number[] = [];
  for (const { h, opens } of faces) {
    if (opens) open.push(h);
    else if (open.length > 0) twins[twins[h] = open.pop()!] = h;
    else unmatched.push(h);
  }
  for (const h of unmatched) twins[twins[h] = open.pop()!] = h;
}

/** For each half-edge, the first of those it reaches by turning about its tail. */
function fanRoots(twins: Int32Array): Int32Array {
  const fans = new Int32Array(twins.length).fill(-1);
  for (let root = 0; root < twins.length; root++) {
    for (let h = root; fans[h] < 0; h = nextHalfedge(twins[h])) fans[h] = root;
  }
  return fans;
}

/**
 * Two pairs of faces on an edge that share the fans at both its ends would stay one edge after splitting. Exchanging
 * their partners cuts both fans in two. Returns whether any were exchanged.
 */
function uncouple({ triangles }: Mesh, edges: number[][], twins: Int32Array, fans: Int32Array): boolean {
  const stale = new Set<number>();
  for (const edge of edges) {
    const byEnds = new Map<string, number>();
    for (const h of edge) {
      const tail = fans[h], head = fans[twins[h]];
      if (triangles[h] !== triangles[edge[0]] || stale.has(tail) || stale.has(head)) continue;
      const g = byEnds.get(`${tail} ${head}`);
      byEnds.set(`${tail} ${head}`, h);
      if (g === undefined) continue;
      const twin = twins[h];
      twins[twins[h] = twins[g]] = h;
      twins[twins[g] = twin] = g;
      stale.add(tail).add(head);
    }
  }
  return stale.size > 0;
}

/** On a surface without borders or tangles, gives each fan a vertex of its own. Returns [original, copy] pairs. */
export function splitPinches(mesh: Mesh, rings: Int32Array, repairs: string[] = []): [number, number][] {
  const edges = branchingEdges(rings), twins = rings.slice();
  for (const edge of edges) pairAround(mesh, edge, twins);
  let fans = fanRoots(twins);
  while (uncouple(mesh, edges, twins, fans)) fans = fanRoots(twins);
  const { positions, triangles } = mesh, taken = new Uint8Array(positions.length / 3), originals: number[] = [];
  for (let h = 0; h < triangles.length; h++) {
    if (fans[h] !== h) triangles[h] = triangles[fans[h]];
    else if (taken[triangles[h]]) triangles[h] = taken.length + originals.push(triangles[h]) - 1;
    else taken[triangles[h]] = 1;
  }
  if (edges.length > 0) repairs.push(`separated the faces at ${counted(edges.length, "non-manifold edge")}`);
  if (originals.length === 0) return [];
  append(mesh, originals.flatMap((v) => pointAt(positions, v)), []);
  repairs.push(`split ${counted(new Set(originals).size, "pinched vertex", "pinched vertices")}`);
  return originals.map((v, i) => [v, taken.length + i]);
}
