/**
 * What the primitives leave of the solid, found exactly. A gap's lid is the target triangles that nothing carries, and
 * its floor is the free triangles that show in the union. A void is a gap with no lid.
 */
import { coincidentVertices } from "../geometry/coincident.ts";
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { compactMesh, joinMeshes, type Mesh, shells, triangleCorners } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { clearance, type Solid } from "../geometry/solid.ts";
import type { Boundary } from "../geometry/union/boundary.ts";
import { areaNormal, lerp, norm, pointAt, unit, type Vec3 } from "../geometry/vector.ts";

/** A triangle of a gap's lid or floor. */
export interface Facet {
  centre: Vec3;
  /** Out of the solid for a lid, and into the gap for a floor. */
  normal: Vec3;
  area: number;
  /** Its greatest distance from the other side of the gap. */
  depth: number;
}

export interface Gap {
  lid: (Facet & { triangle: number })[];
  floor: (Facet & { primitive: number })[];
  depth: number;
  /** Whether the union has other shells or handles here than the target. */
  changesTopology: boolean;
}

export const deepestOf = (facets: readonly Facet[]): number =>
  facets.reduce((most, { depth }) => Math.max(most, depth), 0);

function facetOf(mesh: Mesh, t: number, depthAt: (p: Vec3) => number): Facet {
  const [a, b, c] = triangleCorners(mesh, t), normal = areaNormal(a, b, c), centre = lerp(a, lerp(b, c, 1 / 2), 2 / 3);
  return { centre, normal: unit(normal), area: norm(normal) / 2, depth: Math.max(...[centre, a, b, c].map(depthAt)) };
}

/** `carried` has the target triangles of each primitive, which are its first. */
export function gapsOf(target: Solid, carried: readonly Uint32Array[], union: Boundary): Gap[] {
  const { mesh } = target, isCarried = new Uint8Array(mesh.triangles.length / 3), lids: number[] = [];
  for (const list of carried) for (const t of list) isCarried[t] = 1;
  isCarried.forEach((flag, t) => flag || lids.push(t));
  const floors: number[] = [], isFloor = new Uint8Array(union.owners.length);
  union.owners.forEach((owner, t) => {
    // The second half of a carried triangle that stitching cut counts as floor, which keeps the count of faces right.
    const source: number | undefined = carried[owner][union.sources[t]];
    if (source !== undefined && isCarried[source]++ === 1) return;
    floors.push(t);
    isFloor[t] = 1;
  });
  if (floors.length + lids.length === 0) return [];

  const both = joinMeshes([mesh, union]), targetVertices = mesh.positions.length / 3;
  const same = coincidentVertices(both.positions, new Uint8Array(both.positions.length / 3).fill(1), 0);
  const groups = new DisjointSets(same.length), groupOf = (v: number): number => groups.find(same[v]);
  const cornersOfFloor = (t: number): Vec3 => pointAt(both.triangles, isCarried.length + t);
  for (const [a, b, c] of [...lids.map((t) => pointAt(mesh.triangles, t)), ...floors.map(cornersOfFloor)]) {
    groups.union(same[a], same[b]);
    groups.union(same[a], same[c]);
  }

  const gaps = new Map<number, Gap>();
  const gapAt = (v: number): Gap => {
    if (!gaps.has(groupOf(v))) gaps.set(groupOf(v), { lid: [], floor: [], depth: 0, changesTopology: false });
    return gaps.get(groupOf(v))!;
  };
  const shown = floors.length > 0 ? floors : Array.from(union.owners.keys());
  const floorTree = buildBvh(compactMesh(union.positions, shown.flatMap((t) => pointAt(union.triangles, t))));
  for (const t of lids) {
    const facet = facetOf(mesh, t, (p) => distanceToSurface(floorTree, ...p));
    gapAt(mesh.triangles[3 * t]).lid.push({ ...facet, triangle: t });
  }
  for (const t of floors) {
    const facet = facetOf(union, t, (p) => clearance(target, p));
    gapAt(cornersOfFloor(t)[0]).floor.push({ ...facet, primitive: union.owners[t] });
  }

  // χ = V − F/2, so a gap leaves χ as it was when its floor has as many more vertices as half its further faces.
  const extraVertices = new Int32Array(same.length);
  for (let v = 0; v < same.length; v++) extraVertices[groupOf(v)] += v < targetVertices ? -1 : 1;
  for (const [group, gap] of gaps) {
    gap.depth = Math.max(deepestOf(gap.lid), deepestOf(gap.floor));
    gap.changesTopology = 2 * extraVertices[group] !== gap.floor.length - gap.lid.length;
  }
  // A void and a tunnel in one gap cancel in χ.
  for (const { triangles } of shells(union)) {
    if (triangles.every((t) => isFloor[t])) gapAt(cornersOfFloor(triangles[0])[0]).changesTopology = true;
  }
  return [...gaps.values()];
}
