/** Where the mass of each restricted Voronoi cell lies. */
import { simplices } from "../../geometry/medial_mesh.ts";
import type { Cells } from "../../geometry/restricted_voronoi.ts";
import { areaNormal, distance, norm, pointAt, scale, type Vec3 } from "../../geometry/vector.ts";
import type { MedialDomain } from "../../skeleton/medial_domain.ts";

/** Curves have no area, so each edge counts as a ribbon. At this share of the size it weighs little beside a sheet. */
const RIBBON_WIDTH = 1e-3;
/** The share of the size squared that keeps a lone vertex's centroid defined. */
const LEAST_MASS = 1e-12;

/** The measure of the axis at each vertex: a third of its faces' area, and half of its edges' ribbons. */
export function vertexMasses({ axis, solid: { size } }: MedialDomain): Float64Array {
  const masses = new Float64Array(axis.radii.length).fill(LEAST_MASS * size ** 2);
  for (const s of [...simplices(axis.edges, 2), ...simplices(axis.faces, 3)]) {
    const [a, b, c] = s.map((v) => pointAt(axis.positions, v));
    const area = c ? norm(areaNormal(a, b, c)) / 2 : RIBBON_WIDTH * size * distance(a, b);
    for (const v of s) masses[v] += area / s.length;
  }
  return masses;
}

/** c(RVC(v, V)) for each of the sites v. */
export function centroidsOf(positions: Float64Array, masses: Float64Array, cells: Cells, sites: number[]): Vec3[] {
  const totals = new Float64Array(masses.length), moments = new Float64Array(positions.length);
  for (const v of cells.order) {
    const site = cells.site[v];
    totals[site] += masses[v];
    for (let k = 0; k < 3; k++) moments[3 * site + k] += masses[v] * positions[3 * v + k];
  }
  return sites.map((site) => scale(pointAt(moments, site), 1 / totals[site]));
}
