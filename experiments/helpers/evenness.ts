/** How evenly sites lie on the medial axis. */
import { coefficientOfVariation } from "simple-statistics";
import type { Mesh } from "../../lib/geometry/mesh.ts";
import { solidOf } from "../../lib/geometry/solid.ts";
import { distanceAt, pointAt } from "../../lib/geometry/vector.ts";
import { type VoronoiCells, voronoiCells } from "../../lib/pipeline/sites.ts";
import { centralityEnergy, vertexMasses } from "../../lib/search/paper/paper_energy.ts";
import { MedialDomain } from "../../lib/skeleton/medial_domain.ts";
import type { SearchRun } from "./searches.ts";

export interface CellMeasures {
  cells: VoronoiCells;
  /** The standard deviation of the cells' reaches over their mean. Areas would not do, since a curve has none. */
  unevenness: number;
  /** The root mean square distance from a site to its cell's centroid, in percent of the shape's size. */
  offCentre: number;
}

/** Of a `nelder-mead` run, whose sites are its skeleton's first vertices. */
export function measureCells(mesh: Mesh, { axis, result: { skeleton, sites = 0 } }: SearchRun): CellMeasures {
  const cells = voronoiCells(mesh, axis, Array.from({ length: sites }, (_, v) => pointAt(skeleton.positions, v)));
  const domain = new MedialDomain(solidOf(mesh), axis), reaches = Array<number>(sites).fill(0);
  cells.cells.forEach((cell, v) => {
    if (cell >= 0) reaches[cell] = Math.max(reaches[cell], distanceAt(axis.positions, v, cells.sites[cell]));
  });
  const offCentre = 100 * Math.sqrt(centralityEnergy(domain, vertexMasses(domain), [...cells.sites]) / sites);
  return { cells, unevenness: coefficientOfVariation(reaches), offCentre };
}
