/** Pockets, measured. */
import { type Corners, looseTriangles, triangleCorners } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { areaNormal, distance, lerp, norm, unit, type Vec3 } from "../../geometry/vector.ts";
import type { Pocket } from "./pockets.ts";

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
  pocket: Pocket;
  lid: (Facet & { triangle: number })[];
  floor: (Facet & { primitive: number })[];
  depth: number;
  /** Whether the union has other shells or handles here than the target. */
  changesTopology: boolean;
}

export const deepestOf = (facets: readonly { depth: number }[]): number =>
  facets.reduce((most, { depth }) => Math.max(most, depth), 0);

/** How many shells and handles are wrong in some pockets. */
export const faultsOf = (pockets: readonly Pocket[]): number =>
  pockets.reduce((sum, { shells, handles }) => sum + Math.abs(shells) + Math.abs(handles), 0);

/** A facet whose sides are below this share of the size is as deep as its first corner, near enough. Most are. */
const SPECK = 2e-4;

function facetOf([a, b, c]: Corners, size: number, depthAt: (p: Vec3) => number): Facet {
  const normal = areaNormal(a, b, c), centre = lerp(a, lerp(b, c, 1 / 2), 2 / 3);
  const isSpeck = Math.max(distance(a, b), distance(a, c)) < SPECK * size;
  const depth = isSpeck ? depthAt(a) : Math.max(depthAt(centre), depthAt(a), depthAt(b), depthAt(c));
  return { centre, normal: unit(normal), area: norm(normal) / 2, depth };
}

export function gapsOf(target: Solid, pockets: readonly Pocket[]): Gap[] {
  const floors = pockets.flatMap(({ floor }) => floor.map(({ corners }) => corners));
  const tree = floors.length > 0 && pockets.some(({ lid }) => lid.length > 0)
    ? buildBvh(looseTriangles(floors))
    : undefined;
  const toFloor = (p: Vec3): number => tree ? distanceToSurface(tree, p[0], p[1], p[2]) : target.size;
  // Pieces share their points.
  const known = new Map<Vec3, number>();
  const toTarget = (p: Vec3): number => {
    if (!known.has(p)) known.set(p, clearance(target, p));
    return known.get(p)!;
  };
  return pockets.map((pocket) => {
    const lid = pocket.lid.map((triangle) => ({
      ...facetOf(triangleCorners(target.mesh, triangle), target.size, toFloor),
      triangle,
    }));
    const floor = pocket.floor.map(({ corners, wall }) => ({
      ...facetOf(corners, target.size, toTarget),
      primitive: wall.primitive,
    }));
    const depth = Math.max(deepestOf(lid), deepestOf(floor));
    return { pocket, lid, floor, depth, changesTopology: faultsOf([pocket]) > 0 };
  });
}
