/**
 * Skeletons of sites that lie anywhere on the axis. The paper splits the medial mesh at them. Here each site draws the
 * nearest corner of its edge or face to itself, which leaves the mesh's connections, and so its homology, as they are.
 */
import type { Complex } from "../geometry/complex.ts";
import { type Cells, restrictedCells } from "../geometry/restricted_voronoi.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { skeletonOfSites } from "./from_sites.ts";
import type { MedialDomain } from "./medial_domain.ts";
import type { Site } from "./projection.ts";

export interface PlacedSites {
  /** The axis with a vertex at each site. */
  domain: MedialDomain;
  /** That vertex, for each site. Sites that coincide, or outnumber the corners round them, share one. */
  vertices: number[];
  /** The sites' own cells, before revision adds any. */
  cells: Cells;
  skeleton: Complex;
}

/** The vertex that each site takes, and the place that each of those goes to. */
function takeCorners(sites: readonly Site[]): { vertices: number[]; places: Map<number, Vec3> } {
  const places = new Map<number, Vec3>();
  const vertices = sites.map(({ point, corners }) => {
    const isFree = (v: number): boolean => places.get(v)?.every((x, k) => x === point[k]) ?? true;
    const vertex = corners.find(isFree) ?? corners[0];
    if (!places.has(vertex)) places.set(vertex, point);
    return vertex;
  });
  return { vertices, places };
}

export function placeSites(original: MedialDomain, sites: readonly Site[]): PlacedSites {
  const { vertices, places } = takeCorners(sites);
  for (;;) {
    const domain = original.moved(places);
    const cells = restrictedCells(domain.axis.positions, domain.graph, [...new Set(vertices)]);
    const skeleton = skeletonOfSites(domain, vertices, cells);
    // Revision cannot split the axis's own edges and faces. So a move that takes one outside is undone.
    const spoilers = skeleton.simplices().filter((s) => !domain.holds(s)).flat().filter((v) => places.has(v));
    if (spoilers.length === 0) return { domain, vertices, cells, skeleton };
    for (const v of spoilers) places.delete(v);
  }
}
