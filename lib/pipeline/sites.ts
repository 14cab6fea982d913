/** The stages that start from sites: their cells, their skeleton, its energy, and the paper's search over them. */
import * as v from "valibot";
import { ShapeError } from "../base/errors.ts";
import { checkpointFor, type Control } from "../base/progress.ts";
import { type Random, seededRandom } from "../base/random.ts";
import { ANY, callback, checked, CONTROL, listOf, optionsOf, POINT, type Schema, whole } from "../base/schema.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { asMesh } from "../geometry/schemas.ts";
import { solidOf } from "../geometry/solid.ts";
import type { Vec3 } from "../geometry/vector.ts";
import type { Coverage } from "../search/coverage.ts";
import type { SearchStep } from "../search/energy.ts";
import {
  ADDED_SITES,
  FIRST_SITES,
  MOST_ADDITIONS,
  nelderMeadSearch,
  type SiteSearch,
} from "../search/paper/nelder_mead.ts";
import { farthestSites, uncoveredCentres } from "../search/paper/new_sites.ts";
import { type Evaluation, paperEnergy } from "../search/paper/paper_energy.ts";
import { MedialDomain } from "../skeleton/medial_domain.ts";
import { type PlacedSites, placeSites } from "../skeleton/placed_sites.ts";
import { projectionOnto } from "../skeleton/projection.ts";
import { coverageOf } from "./find_skeleton.ts";
import { type BuildOptions, ENERGY_FIELDS, settingsOf } from "./options.ts";
import { measuredInside } from "./stages.ts";

type Sites = readonly Readonly<Vec3>[];

/** The restricted Voronoi diagram of some sites on a medial axis. */
export interface VoronoiCells {
  /** The axis, with the vertex beside each site drawn to it. */
  axis: MedialMesh;
  /** That vertex, for each site. */
  sites: Uint32Array;
  /** For each vertex of the axis, the index of its site, or −1 on a piece of the axis that has none. */
  cells: Int32Array;
}

export interface SiteEvaluation {
  energy: number;
  /** The share of the area covered. */
  coverage: number;
  skeleton: MedialMesh;
  /** The sites, projected onto the axis. */
  sites: Vec3[];
  /** The centroid of each site's cell. Evaluating these is a step of Lloyd's algorithm. */
  centroids: Vec3[];
  /** The centres of up to five uncovered volumes, the largest first: where the paper adds sites. */
  uncovered: Vec3[];
}

type EnergyOptions = Pick<BuildOptions, "seed" | "fit" | "weights" | "energyTerm">;

export interface SiteSearchOptions extends EnergyOptions, Pick<BuildOptions, "onStep">, Control {
  /** The sites to start from, or how many to spread along the axis. Default 10. */
  sites?: number | Sites;
  /** How often sites may be added under what is uncovered. Default 12; with 0 their number stays. */
  additions?: number;
}

/** Far more sites or additions than Nelder–Mead can move in a day. */
const SITE_LIMIT = 10_000;
const SEARCH_OPTIONS = optionsOf({
  ...ENERGY_FIELDS,
  sites: ANY,
  additions: whole(0, SITE_LIMIT),
  onStep: callback(),
  ...CONTROL,
});

function asSites(sites: Sites, least: number): Sites {
  // A site may be a view into an array of positions.
  const site: Schema<Vec3> = v.pipe(
    ANY,
    v.transform((x) => ArrayBuffer.isView(x) ? Array.from(x as Float64Array) : x),
    POINT,
  );
  return checked(listOf(site, least), sites, "sites", ShapeError);
}

function domainOf(mesh: Mesh, axis: MedialMesh): MedialDomain {
  const solid = solidOf(asMesh(mesh));
  return new MedialDomain(solid, measuredInside(solid, axis, "the medial axis"));
}

function placed(mesh: Mesh, axis: MedialMesh, sites: Sites): PlacedSites {
  const domain = domainOf(mesh, axis);
  return placeSites(domain, asSites(sites, 0).map(projectionOnto(domain.axis)));
}

/** The cells whose dual, once thinned and revised, is the skeleton of the same sites (paper 5.1). */
export function voronoiCells(mesh: Mesh, axis: MedialMesh, sites: Sites): VoronoiCells {
  const { domain, vertices, cells } = placed(mesh, axis, sites);
  return { axis: domain.axis, sites: Uint32Array.from(vertices), cells: cells.site.map((at) => vertices.indexOf(at)) };
}

/**
 * The skeleton of some sites (paper 5.1). Each site moves to its closest point of `axis`, which `medialAxis` gives.
 * Revision adds the vertices needed to stay inside the shape and keep its topology; they come after the sites.
 * Only a sheet round a cavity is not closed for you: it needs sites on all sides.
 */
export function skeletonFromSites(mesh: Mesh, axis: MedialMesh, sites: Sites): MedialMesh {
  const { domain, skeleton } = placed(mesh, axis, sites);
  return skeleton.toMesh(domain.axis);
}

function energyOf(
  mesh: Mesh,
  axis: MedialMesh,
  options: EnergyOptions & Pick<BuildOptions, "onStep">,
): Pick<SiteSearch, "coverage" | "energy" | "weights"> & { random: Random } {
  const { seed, fit, weights } = settingsOf({ ...options, search: "nelder-mead" });
  const domain = domainOf(mesh, axis), random = seededRandom(seed);
  const coverage = coverageOf(domain.solid, domain.axis, fit, random);
  return { coverage, energy: paperEnergy(coverage, weights, options.energyTerm), weights, random };
}

function published(coverage: Coverage, evaluation: Evaluation): SiteEvaluation {
  const { energy, skeleton, sites, centroids } = evaluation;
  const uncovered = uncoveredCentres(coverage, evaluation.uncovered, Math.max(...ADDED_SITES));
  return { energy, coverage: evaluation.coverage, skeleton, sites, centroids, uncovered };
}

/**
 * The paper's energy (5.3) as a function of sites, for a search of your own. It remembers each primitive, so moving one
 * site costs only the elements that change. The weights default to those of `nelder-mead`.
 */
export function siteEnergy(
  mesh: Mesh,
  axis: MedialMesh,
  options: EnergyOptions = {},
): (sites: Sites) => Promise<SiteEvaluation> {
  checked(optionsOf(ENERGY_FIELDS), options);
  const { coverage, energy } = energyOf(mesh, axis, options);
  // deno-lint-ignore require-await -- bad sites must reject the promise, and not throw.
  return async (sites): Promise<SiteEvaluation> => {
    return published(coverage, energy(asSites(sites, 1)));
  };
}

/** The paper's search (5.3) alone: Nelder–Mead on `siteEnergy`. Give the skeleton to `fitPrimitives` for a diagram. */
export async function searchSites(
  mesh: Mesh,
  axis: MedialMesh,
  options: SiteSearchOptions = {},
): Promise<SiteEvaluation & { history: SearchStep[] }> {
  checked(SEARCH_OPTIONS, options);
  const { sites: given = FIRST_SITES, additions = MOST_ADDITIONS, onStep } = options;
  const sites = typeof given === "number" ? checked(whole(1, SITE_LIMIT), given, "sites") : asSites(given, 1);
  const { seed, fit, energyTerm } = options, checkpoint = checkpointFor("search", options);
  await checkpoint(0);
  const { random, ...problem } = energyOf(mesh, axis, { seed, fit, weights: options.weights, energyTerm, onStep });
  const start = typeof sites === "number" ? farthestSites(problem.coverage.domain, sites, random) : sites;
  const { best, history } = await nelderMeadSearch({ ...problem, start, additions, onStep }, checkpoint);
  await checkpoint(1);
  return { ...published(problem.coverage, best), history };
}
