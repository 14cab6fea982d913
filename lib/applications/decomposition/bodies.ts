/**
 * Regroups branches by their thickness. The paper's rule sees only how they connect, so it cuts a trunk at every limb,
 * makes a part of every ear, and takes two fingers that touch for one.
 */
import { Complex } from "../../geometry/complex.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { distance, distanceAt, pointAt } from "../../geometry/vector.ts";
import { elementAt } from "../../primitives/element.ts";
import { type Branch, branchesAtVertices, isSheet } from "./split_skeleton.ts";
import { meanRadiusOf, pointsOn } from "./territory.ts";

/** Two balls are in one body unless the curve between them narrows to this share of the smaller's radius. */
const ALIKE = 0.85;
/** A stub, such as an ear, sticks out by less than this many of its own radii, and less than its body's radius. */
const STUB_OF_OWN = 3.5;
/** A curve as thick as its sheet joins it if it is under this many radii long. A wrist is, and a fuselage is not. */
const SHORT = 3;
/** A curve is two parts that touch if it narrows to this share of its radius on both sides. */
const PINCHED = 1 / 2;

/** A curve's vertices from end to end; none for a sheet, a lone vertex or a ring. */
function pathOf(branch: Branch): number[] {
  const complex = new Complex(branch), start = complex.vertices().find((v) => complex.neighbours(v).length === 1);
  if (start === undefined || isSheet(branch)) return [];
  const path = [start, ...complex.neighbours(start)];
  while (path.length <= branch.length) path.push(complex.neighbours(path.at(-1)!).find((v) => v !== path.at(-2))!);
  return path;
}

const lengthOf = ({ positions }: MedialMesh, branch: Branch): number =>
  branch.reduce((sum, [a, b]) => sum + distanceAt(positions, a, b), 0);

/** Cuts each curve between two joints where it is pinched. Those vertices are added to `pinches`. */
function cutAtPinches(skeleton: MedialMesh, branches: readonly Branch[], pinches: Set<number>): Branch[] {
  const at = branchesAtVertices(skeleton, branches), { radii } = skeleton;
  const widest = (list: readonly number[]): number => Math.max(...list.map((v) => radii[v]));
  return branches.flatMap((branch) => {
    const path = pathOf(branch), inner = path.slice(1, -1);
    if (inner.length === 0 || at[path[0]].length < 2 || at[path.at(-1)!].length < 2) return [branch];
    const thinnest = inner.reduce((u, v) => radii[u] <= radii[v] ? u : v), k = inner.indexOf(thinnest);
    const sides = [inner.slice(0, k), inner.slice(k + 1)];
    if (!(radii[thinnest] < PINCHED * Math.min(...sides.map(widest)))) return [branch];
    pinches.add(thinnest);
    const first = new Set([path[0], ...sides[0]]);
    return [true, false].map((isFirst) => branch.filter((edge) => edge.some((v) => first.has(v)) === isFirst));
  });
}

/** Joins short curves between two joints into trunks, by a watershed on the radius. A neck separates two trunks. */
function joinTrunks(solid: Solid, skeleton: MedialMesh, branches: readonly Branch[], groups: DisjointSets): void {
  const at = branchesAtVertices(skeleton, branches), { radii } = skeleton;
  const links = branches.flatMap((branch, b) => {
    const path = pathOf(branch), [thin, thick] = [path[0], path.at(-1)!].sort((u, v) => radii[u] - radii[v]);
    if (path.length === 0 || at[thin].length < 2 || at[thick].length < 2) return [];
    if (lengthOf(skeleton, branch) > radii[thin] + radii[thick]) return [];
    const waist = Math.min(
      ...branch.flatMap((edge) => pointsOn(elementAt(skeleton, edge))).map((p) => clearance(solid, p)),
    );
    return [{ b, thin, thick, waist }];
  });
  const basins = new DisjointSets(radii.length), peaks = radii.slice();
  for (const { thin, thick, waist } of links.sort((p, q) => q.waist - p.waist)) {
    const ofEnds = [thin, thick].map((v) => peaks[basins.find(v)]);
    if (waist < ALIKE * Math.min(...ofEnds)) continue;
    basins.union(thin, thick);
    peaks[basins.find(thin)] = Math.max(...ofEnds);
  }
  const within = links.filter(({ thin, thick }) => basins.find(thin) === basins.find(thick));
  for (const body of Map.groupBy(within, ({ thick }) => basins.find(thick)).values()) {
    for (const { b } of body) groups.union(body[0].b, b);
  }
}

/** A curve with a free end joins its body if it is a stub, or is short and as thick as the body. */
function joinStubs(
  solid: Solid,
  skeleton: MedialMesh,
  branches: readonly Branch[],
  pinches: Set<number>,
  groups: DisjointSets,
): void {
  const at = branchesAtVertices(skeleton, branches), { radii } = skeleton;
  branches.forEach((branch, b) => {
    const path = pathOf(branch), [tip, root] = [path[0], path.at(-1)!].sort((u, v) => at[u].length - at[v].length);
    if (path.length === 0 || at[tip].length > 1 || at[root].length < 2 || pinches.has(root)) return;
    const others = at[root].filter((other) => other !== b), sheet = others.find((other) => isSheet(branches[other]));
    const out = lengthOf(skeleton, branch) + radii[tip] - radii[root];
    // A tip may lie far out in a thin end, so the curve is measured where it is clear of its body's ball.
    const clear = branch.flatMap((edge) => pointsOn(elementAt(skeleton, edge)))
      .filter((p) => distance(p, pointAt(skeleton.positions, root)) > radii[root]);
    const own = Math.max(radii[tip], ...clear.map((p) => clearance(solid, p)));
    const isStub = out < Math.min(STUB_OF_OWN * own, radii[root]);
    const isAsThick = own > ALIKE * radii[root] && lengthOf(skeleton, branch) < SHORT * own;
    const thickest = others.reduce((p, q) =>
      meanRadiusOf(skeleton, branches[p]) >= meanRadiusOf(skeleton, branches[q]) ? p : q
    );
    if (isStub || (isAsThick && sheet !== undefined)) groups.union(b, sheet ?? thickest);
  });
}

/** The new branches, and the vertices at which two of them merely touch. */
export function bodiesOf(
  solid: Solid,
  skeleton: MedialMesh,
  given: readonly Branch[],
): { branches: Branch[]; pinches: Set<number> } {
  const pinches = new Set<number>(), branches = cutAtPinches(skeleton, given, pinches);
  const groups = new DisjointSets(branches.length);
  joinTrunks(solid, skeleton, branches, groups);
  joinStubs(solid, skeleton, branches, pinches, groups);
  // Faces come first, since a branch's first simplex says what it is.
  const joined = [...Map.groupBy(branches, (_, b) => groups.find(b)).values()];
  return { branches: joined.map((group) => group.flat().sort((s, t) => t.length - s.length)), pinches };
}
