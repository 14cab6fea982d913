/** The energy of a set of sites, as the paper defines it (Algorithm 1). */
import type { Complex } from "../../geometry/complex.ts";
import { type Simplex, simplices } from "../../geometry/medial_mesh.ts";
import { type Cells, restrictedCells } from "../../geometry/restricted_voronoi.ts";
import { addScaled, areaNormal, distance, norm, pointAt, sub, type Vec3 } from "../../geometry/vector.ts";
import { skeletonOfSites } from "../../skeleton/from_sites.ts";
import type { MedialDomain } from "../../skeleton/medial_domain.ts";
import type { Coverage } from "../coverage.ts";
import { coveredShare, type EnergyTerm, type EnergyWeights, termValue } from "../energy.ts";

/** Runs `Coverage.of`, on any thread. */
export type CoverFinder = (element: Simplex) => Promise<Uint32Array>;

export interface Evaluation {
  sites: number[];
  skeleton: Complex;
  /** How many primitives cover each sample. */
  counts: Int32Array;
  coverage: number;
  energy: number;
}

/** The measure of the axis at each vertex: a third of its faces' area, and a ribbon along its edges. */
export function vertexMasses({ axis, solid }: MedialDomain): Float64Array {
  const masses = new Float64Array(axis.radii.length).fill(1e-12 * solid.size ** 2);
  for (const s of [...simplices(axis.edges, 2), ...simplices(axis.faces, 3)]) {
    const [a, b, c] = s.map((v) => pointAt(axis.positions, v));
    for (const v of s) masses[v] += c ? norm(areaNormal(a, b, c)) / 6 : 1e-3 * solid.size * distance(a, b) / 2;
  }
  return masses;
}

/** c(RVC(v, V)) for each site v. */
function cellCentroids(domain: MedialDomain, masses: Float64Array, { site, order }: Cells): Map<number, Vec3> {
  const centroids = new Map<number, Vec3>(), totals = new Float64Array(site.length);
  for (const v of order) {
    const p = domain.point(v), centroid = centroids.get(site[v]) ?? p;
    centroids.set(site[v], addScaled(centroid, sub(p, centroid), masses[v] / (totals[site[v]] += masses[v])));
  }
  return centroids;
}

/** E_centrality = Σ ‖v − c(RVC(v, V))‖², with the shape scaled to the unit cube. */
export function centralityEnergy(domain: MedialDomain, masses: Float64Array, sites: readonly number[]): number {
  let sum = 0;
  for (
    const [v, centroid] of cellCentroids(domain, masses, restrictedCells(domain.axis.positions, domain.graph, sites))
  ) {
    sum += (distance(domain.point(v), centroid) / domain.solid.size) ** 2;
  }
  return sum;
}

export function paperEnergy(
  coverage: Coverage,
  findCover: CoverFinder,
  weights: EnergyWeights,
  term?: EnergyTerm,
): (sites: readonly number[]) => Promise<Evaluation> {
  const { domain } = coverage, masses = vertexMasses(domain);
  return async (given): Promise<Evaluation> => {
    const sites = [...new Set(given)], skeleton = skeletonOfSites(domain, sites), elements = skeleton.elements();
    await Promise.all(
      elements.filter((s) => !coverage.knows(s)).map(async (s) => coverage.remember(s, await findCover(s))),
    );
    const counts = coverage.counts(elements), covered = coveredShare(coverage, counts);
    const energy = -weights.coverage * covered + weights.centrality * centralityEnergy(domain, masses, sites) +
      weights.count * Math.abs(given.length - skeleton.vertices().length) +
      (term ? termValue(term, skeleton.toMesh(domain.axis)) : 0);
    return { sites, skeleton, counts, coverage: covered, energy };
  };
}
