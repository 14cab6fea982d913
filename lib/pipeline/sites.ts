/** The stages that start from sites: their cells, their skeleton and its energy. */
import { checkNames } from "../base/call_options.ts";
import { ShapeError } from "../base/errors.ts";
import { seededRandom } from "../base/random.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { restrictedCells } from "../geometry/restricted_voronoi.ts";
import { solidOf } from "../geometry/solid.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { uncoveredCentres } from "../search/paper/nelder_mead.ts";
import { paperEnergy } from "../search/paper/paper_energy.ts";
import { skeletonOfSites } from "../skeleton/from_sites.ts";
import { MedialDomain } from "../skeleton/medial_domain.ts";
import { searchData } from "./find_skeleton.ts";
import { type BuildOptions, settingsOf } from "./options.ts";
import { Workspace } from "./search_tasks.ts";
import { measuredInside } from "./stages.ts";

type Sites = readonly Readonly<Vec3>[];

/** The restricted Voronoi diagram of some sites on a medial axis. */
export interface VoronoiCells {
  axis: MedialMesh;
  /** The vertex of the axis to which each site moved. */
  sites: Uint32Array;
  /** For each vertex of the axis, the index of its site, or −1 on a piece of the axis that has none. */
  cells: Int32Array;
}

export interface SiteEvaluation {
  energy: number;
  /** The share of the area covered. */
  coverage: number;
  skeleton: MedialMesh;
  /** The centres of up to five uncovered volumes, the largest first: where the paper adds sites. */
  uncovered: Vec3[];
}

function domainOf(mesh: Mesh, axis: MedialMesh): MedialDomain {
  const solid = solidOf(mesh);
  return new MedialDomain(solid, measuredInside(solid, axis, "the medial axis"));
}

function projected(domain: MedialDomain, sites: Sites): number[] {
  if (!sites.every((site) => site.length === 3 && site.every(Number.isFinite))) {
    throw new ShapeError("each site must be three finite numbers");
  }
  return sites.map((site) => domain.project([...site]));
}

/** The cells whose dual, once thinned and revised, is the skeleton of the same sites (paper 5.1). */
export function voronoiCells(mesh: Mesh, axis: MedialMesh, sites: Sites): VoronoiCells {
  const domain = domainOf(mesh, axis), vertices = projected(domain, sites);
  const { site } = restrictedCells(domain.axis.positions, domain.graph, vertices);
  return { axis: domain.axis, sites: Uint32Array.from(vertices), cells: site.map((v) => vertices.indexOf(v)) };
}

/**
 * The skeleton of some sites (paper 5.1). Each site moves to its nearest vertex of `axis`, which `medialAxis` gives.
 * Revision adds the vertices needed to stay inside the shape and keep its topology; they come after the sites.
 * Only a sheet round a cavity is not closed for you: it needs sites on all sides.
 */
export function skeletonFromSites(mesh: Mesh, axis: MedialMesh, sites: Sites): MedialMesh {
  const domain = domainOf(mesh, axis);
  return skeletonOfSites(domain, projected(domain, sites)).toMesh(domain.axis);
}

/**
 * The paper's energy (5.3) as a function of sites, for a search of your own. It remembers each primitive, so moving one
 * site costs only the elements that change. The weights default to those of `nelder-mead`.
 */
export function siteEnergy(
  mesh: Mesh,
  axis: MedialMesh,
  options: Pick<BuildOptions, "seed" | "fit" | "weights" | "energyTerm"> = {},
): (sites: Sites) => Promise<SiteEvaluation> {
  checkNames(options, ["seed", "fit", "weights", "energyTerm"]);
  const { seed, fit, weights } = settingsOf({ ...options, search: "nelder-mead" }), given = domainOf(mesh, axis);
  const { coverage } = new Workspace(searchData(given.solid, given.axis, fit, seededRandom(seed))).search();
  const evaluate = paperEnergy(coverage, (s) => Promise.resolve(coverage.of(s)), weights, options.energyTerm);
  return async (sites): Promise<SiteEvaluation> => {
    if (sites.length === 0) throw new ShapeError("the energy needs at least one site");
    const result = await evaluate(projected(given, sites)), skeleton = result.skeleton.toMesh(given.axis);
    const uncovered = uncoveredCentres(coverage, result.counts);
    return { energy: result.energy, coverage: result.coverage, skeleton, uncovered };
  };
}
