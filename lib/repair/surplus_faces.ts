/** Finds triangles that bound nothing: null and repeated ones, inner walls, flaps, flat and doubled shells. */
import { counted } from "../base/words.ts";
import { coincidentVertices } from "../geometry/coincident.ts";
import { compactMesh, type Mesh, previousHalfedge, shells, triangleAreas } from "../geometry/mesh.ts";
import { type Draft, keepTriangles, sum, usedVertices } from "./draft.ts";
import { branchingEdges, edgeRings, patchRoots, patchTotals } from "./edges.ts";
import { SMALL_AREA } from "./tolerances.ts";

/** A shell is flat when its volume is below this times area^(3/2): about the rounding of float32. */
const FLAT = 1e-7;

/** `repeated` marks each triangle with the corners of an earlier one; `twoSided` each that also occurs turned over. */
function findRepeats(
  { positions, triangles }: Mesh,
  rings: Int32Array,
): { repeated: Uint8Array; twoSided: Uint8Array } {
  const repeated = new Uint8Array(rings.length / 3), twoSided = new Uint8Array(rings.length / 3);
  const byApex = new Int32Array(positions.length / 3).fill(-1), edgeOf = new Int32Array(rings.length).fill(-1);
  for (let edge = 0; edge < rings.length; edge++) {
    for (let h = edge; edgeOf[h] < 0; h = rings[h]) {
      edgeOf[h] = edge;
      const apex = triangles[previousHalfedge(h)], g = byApex[apex];
      if (g < 0 || edgeOf[g] !== edge) {
        byApex[apex] = h;
        continue;
      }
      repeated[Math.max(g, h) / 3 | 0] = 1;
      byApex[apex] = Math.min(g, h);
      if (triangles[g] !== triangles[h] || twoSided[g / 3 | 0]) twoSided[byApex[apex] / 3 | 0] = 1;
    }
  }
  return { repeated, twoSided };
}

function drop(draft: Draft, unwanted: (t: number) => boolean, what: (count: number) => string): boolean {
  const before = draft.triangles.length;
  keepTriangles(draft, (t) => !unwanted(t));
  const count = (before - draft.triangles.length) / 3;
  if (count > 0) draft.repairs.push(`dropped ${what(count)}`);
  return count > 0;
}

/** Drops null triangles and all but one copy of repeated ones. Returns the edge rings of what is left. */
export function dropNullAndRepeated(draft: Draft): Int32Array {
  const c = draft.triangles;
  const isNull = (t: number): boolean =>
    c[3 * t] === c[3 * t + 1] || c[3 * t] === c[3 * t + 2] || c[3 * t + 1] === c[3 * t + 2];
  drop(draft, isNull, (count) => counted(count, "null triangle"));
  let rings = edgeRings(draft);
  const { repeated, twoSided } = findRepeats(draft, rings);
  if (!drop(draft, (t) => repeated[t] === 1, (count) => counted(count, "repeated triangle"))) return rings;
  rings = edgeRings(draft);
  // Where parts meet face to face, neither copy bounds the solid. But a mesh may also be two-sided throughout.
  const oneSided = twoSided.filter((_, t) => !repeated[t]).map((flag) => 1 - flag);
  if (!oneSided.includes(0) || !oneSided.includes(1)) return rings;
  const roots = patchRoots(rings), oneSidedCounts = patchTotals(roots, oneSided);
  const branching = new Set(branchingEdges(rings).flat().map((h) => roots[h / 3 | 0]));
  const isWall = (t: number): boolean => oneSidedCounts[roots[t]] === 0 && branching.has(roots[t]);
  return drop(draft, isWall, (count) => `${counted(count, "triangle")} of two-sided walls`) ? edgeRings(draft) : rings;
}

/** Drops small patches that have a free border and branch off the surface. Returns the edge rings of what is left. */
export function dropFlaps(draft: Draft, rings: Int32Array): Int32Array {
  const odd = branchingEdges(rings).filter((edge) => edge.length % 2 === 1);
  if (odd.length === 0) return rings;
  const roots = patchRoots(rings);
  const areas = patchTotals(roots, triangleAreas(draft));
  const largest = SMALL_AREA * sum(areas);
  const attached = new Set(odd.flat().map((h) => roots[h / 3 | 0])), flaps = new Set<number>();
  for (let h = 0; h < rings.length; h++) {
    const root = roots[h / 3 | 0];
    if (rings[h] === h && attached.has(root)) flaps.add(root);
  }
  if ([...flaps].reduce((total, root) => total + (areas[root] <= largest ? areas[root] : 0), 0) > largest) return rings;
  const isFlap = (t: number): boolean => flaps.has(roots[t]) && areas[roots[t]] <= largest;
  return drop(draft, isFlap, (count) => `${counted(count, "triangle")} of loose flaps`) ? edgeRings(draft) : rings;
}

/** On a closed manifold, drops shells that enclose nothing, and those that copy another place for place. */
export function dropEmptyShells(draft: Draft): void {
  const all = shells(draft), areas = triangleAreas(draft), unwanted = new Uint8Array(areas.length);
  let repeated: Uint8Array = new Uint8Array(areas.length), flat = 0, copies = 0;
  if (all.length > 1) {
    const places = coincidentVertices(draft.positions, usedVertices(draft), 0);
    const byPlace = compactMesh(draft.positions, draft.triangles.map((v) => places[v]));
    repeated = findRepeats(byPlace, edgeRings(byPlace)).repeated;
  }
  for (const { triangles, volume } of all) {
    if (Math.abs(volume) <= FLAT * triangles.reduce((area, t) => area + areas[t], 0) ** 1.5) flat++;
    else if (triangles.every((t) => repeated[t])) copies++;
    else continue;
    for (const t of triangles) unwanted[t] = 1;
  }
  keepTriangles(draft, (t) => !unwanted[t]);
  if (flat > 0) draft.repairs.push(`dropped ${counted(flat, "shell")} with no volume`);
  if (copies > 0) draft.repairs.push(`dropped ${counted(copies, "repeated shell")}`);
}
