/** The paper's search at a fixed number of sites, with a measure of what each term of its energy penalises. */
import { coefficientOfVariation, rootMeanSquare } from "simple-statistics";
import { medialAxis, type MedialMesh, type Mesh, searchSites, siteEnergy, type VoronoiCells, voronoiCells } from "msd";
import { trial } from "msd/lab";

type Point = [number, number, number];
type Weights = { centrality: number; count: number };

export interface SiteRun {
  measures: {
    /** The percent of the area that is covered. */
    covered: number;
    /** The root mean square distance from a site to its cell's centroid, in percent of the longest side. */
    offCentre: number;
    /** The standard deviation of the cells' reaches over their mean. Areas would not do, since a curve has none. */
    unevenness: number;
    /** The vertices that revision adds. */
    added: number;
    evaluations: number;
  };
  energy: number;
  start: Point[];
  skeleton: MedialMesh;
  cells: VoronoiCells;
}

const PAPERS_FIT = { directions: 1588 };

const pointOf = ({ positions: p }: MedialMesh, v: number): Point => [p[3 * v], p[3 * v + 1], p[3 * v + 2]];
const between = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

function longestSide({ positions }: Mesh): number {
  return Math.max(...[0, 1, 2].map((axis) => {
    const sorted = positions.filter((_, i) => i % 3 === axis).sort();
    return sorted.at(-1)! - sorted[0];
  }));
}

/** For each site, the distance to the farthest point of its cell. */
function reachesOf({ axis, sites, cells }: VoronoiCells): number[] {
  const reaches = Array.from(sites, () => 0);
  cells.forEach((cell, v) => {
    if (cell >= 0) reaches[cell] = Math.max(reaches[cell], between(pointOf(axis, v), pointOf(axis, sites[cell])));
  });
  return reaches;
}

const axisOf = trial(import.meta.url, "axis", (mesh: Mesh) => medialAxis(mesh));

/** The paper's first 50 iterations. Any weights start from the same sites. */
export const moveSites: (mesh: Mesh, count: number, weights: Weights) => Promise<SiteRun> = trial(
  import.meta.url,
  "sites",
  async (mesh: Mesh, count: number, weights: Weights): Promise<SiteRun> => {
    const axis = await axisOf(mesh), start: Point[] = [];
    const { sites, centroids, skeleton, coverage, energy, history } = await searchSites(mesh, axis, {
      sites: count,
      additions: 0,
      fit: PAPERS_FIT,
      weights,
      onStep: ({ evaluations, skeleton, sites = 0 }): void => {
        if (evaluations === 1) start.push(...Array.from({ length: sites }, (_, v) => pointOf(skeleton, v)));
      },
    });
    const cells = voronoiCells(mesh, axis, sites);
    const measures = {
      covered: 100 * coverage,
      offCentre: 100 * rootMeanSquare(sites.map((site, k) => between(site, centroids[k]))) / longestSide(mesh),
      unevenness: coefficientOfVariation(reachesOf(cells)),
      added: skeleton.radii.length - new Set(cells.sites).size,
      evaluations: history.length,
    };
    return { measures, energy, start, skeleton, cells };
  },
);

/** The paper's energy at some sites, and after each of Lloyd's steps from them. */
export const lloydEnergies: (mesh: Mesh, start: Point[], steps: number) => Promise<number[]> = trial(
  import.meta.url,
  "lloyd",
  async (mesh: Mesh, start: Point[], steps: number): Promise<number[]> => {
    const evaluate = siteEnergy(mesh, await axisOf(mesh), { fit: PAPERS_FIT }), course = [await evaluate(start)];
    while (course.length <= steps) course.push(await evaluate(course.at(-1)!.centroids));
    return course.map(({ energy }) => energy);
  },
);
