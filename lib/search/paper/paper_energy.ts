/** The energy of a set of sites, as the paper defines it (5.3, Algorithm 1). */
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Cells } from "../../geometry/restricted_voronoi.ts";
import { distance, type Vec3 } from "../../geometry/vector.ts";
import { elementAt } from "../../primitives/element.ts";
import { placeSites } from "../../skeleton/placed_sites.ts";
import { projectionOnto } from "../../skeleton/projection.ts";
import type { Coverage } from "../coverage.ts";
import { type EnergyTerm, type EnergyWeights, termValue } from "../energy.ts";
import { centroidsOf, vertexMasses } from "./centroids.ts";
import { UnionCover } from "./union_cover.ts";

export interface Evaluation {
  /** V: the given points, projected onto the axis. */
  sites: Vec3[];
  /** The vertex of the axis that stands for each site, in `cells`. */
  vertices: number[];
  cells: Cells;
  /** The centroid of each site's cell. */
  centroids: Vec3[];
  /** Its first vertices are the sites, less those that coincide. */
  skeleton: MedialMesh;
  /** How many primitives it has. */
  elements: number;
  /** The samples that no primitive covers. */
  uncovered: number[];
  /** −E_coverage: the share of the area covered. */
  coverage: number;
  energy: number;
}

export type PaperEnergy = (points: readonly Readonly<Vec3>[]) => Evaluation;

/** E = E_coverage + c₁·E_centrality + c₂·E_count, with the shape scaled to the unit cube. */
export function paperEnergy(coverage: Coverage, weights: EnergyWeights, term?: EnergyTerm): PaperEnergy {
  const { domain, domain: { axis, solid: { size } }, samples: { areas } } = coverage;
  const project = projectionOnto(axis), masses = vertexMasses(domain), cover = new UnionCover(coverage);
  return (points): Evaluation => {
    // Project onto the medial mesh, and construct the skeleton (5.1).
    const placed = placeSites(domain, points.map(project)), { vertices, cells } = placed;
    const sites = vertices.map((v) => placed.domain.point(v));
    const skeleton = placed.skeleton.toMesh(placed.domain.axis);

    // Fit the primitives (5.2), and add up the area that they cover.
    const elements = placed.skeleton.elements().map((s) => elementAt(placed.domain.axis, s));
    const uncovered = cover.uncovered(elements);
    const covered = 1 - uncovered.reduce((sum, i) => sum + areas[i], 0);

    // E_centrality = Σ ‖v − c(RVC(v, V))‖²
    const centroids = centroidsOf(axis.positions, masses, cells, vertices);
    const centrality = sites.reduce((sum, site, k) => sum + (distance(site, centroids[k]) / size) ** 2, 0);

    // E_count = | |V| − |V̂| |
    const count = Math.abs(sites.length - skeleton.radii.length);

    const own = term ? termValue(term, skeleton) : 0;
    const energy = -weights.coverage * covered + weights.centrality * centrality + weights.count * count + own;
    return {
      sites,
      vertices,
      cells,
      centroids,
      skeleton,
      elements: elements.length,
      uncovered,
      coverage: covered,
      energy,
    };
  };
}
