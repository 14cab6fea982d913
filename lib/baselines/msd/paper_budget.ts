/**
 * The paper's search at a budget of elements. As published it adds sites until the shape is covered, and has no size to
 * set. Here it starts from as many sites as meet the budget, adds none, and moves them only within the budget.
 */
import { seededRandom } from "../../base/random.ts";
import { skeletonWarnings } from "../../diagram/topology.ts";
import { elementsOf, type MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { solidOf } from "../../geometry/solid.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import type { BuiltDiagram } from "../../pipeline/build.ts";
import { type BuildOptions, type Settings, settingsOf } from "../../pipeline/options.ts";
import { searchSites, skeletonFromSites } from "../../pipeline/sites.ts";
import { fitPrimitives, medialAxis } from "../../pipeline/stages.ts";
import { farthestSites } from "../../search/paper/new_sites.ts";
import { MedialDomain } from "../../skeleton/medial_domain.ts";
import { ELEMENTS_PER_VERTEX, type Family, fitBudget, missOf } from "../budget.ts";
import { Stages } from "../stages.ts";

type Found = Awaited<ReturnType<typeof searchSites>> & { axis: MedialMesh; seconds: Record<string, number> };

export const isPaperAtBudget = ({ budget, paper, search }: BuildOptions): boolean =>
  budget !== undefined && (search ? search === "nelder-mead" : paper === true);

/** As `settingsOf`, which alone refuses the paper's search a budget. */
export function methodSettings(options: BuildOptions): Settings {
  if (!isPaperAtBudget(options)) return settingsOf(options);
  const { budget } = settingsOf({ budget: options.budget, tolerance: options.tolerance });
  return { ...settingsOf({ ...options, budget: undefined }), budget };
}

export async function paperSkeleton(mesh: Mesh, options: BuildOptions): Promise<Found> {
  const { seed, fit, weights, budget = 1 } = methodSettings(options), { signal, onProgress } = options;
  const stages = new Stages({ seed, signal, onProgress });
  const axis = options.medialAxis ?? await stages.run("medial", () => medialAxis(mesh, { seed, signal }));
  const domain = new MedialDomain(solidOf(mesh), axis);
  const prepare = ({ seed }: Stages): Family<Vec3[]> => (count) => farthestSites(domain, count, seededRandom(seed));
  const elements = (sites: Vec3[]): number => elementsOf(skeletonFromSites(mesh, axis, sites)).length;
  const sizing = { prepare, elements, first: budget / ELEMENTS_PER_VERTEX, least: 1, most: axis.radii.length };
  const sites = await stages.run("sites", () => fitBudget(sizing, budget, stages));
  // One element off the budget costs as much as covering nothing.
  const energyTerm = (skeleton: MedialMesh): number =>
    weights.coverage * missOf(elementsOf(skeleton).length, budget) + (options.energyTerm?.(skeleton) ?? 0);
  const search = { sites, additions: 0, seed, fit, weights, energyTerm, signal };
  return { ...await stages.run("search", () => searchSites(mesh, axis, search)), axis, seconds: stages.seconds };
}

export async function paperDiagram(mesh: Mesh, given: BuildOptions): Promise<BuiltDiagram> {
  const options = methodSettings(given), { fit, refine, containment, closeGaps } = options;
  const { skeleton, axis, coverage, history, seconds } = await paperSkeleton(mesh, given);
  const { threads, signal, onProgress } = given;
  const fitting = { fit, refine, containment, closeGaps, threads, signal };
  const fitted = await new Stages({ signal, onProgress }, seconds).run(
    "fit",
    () => fitPrimitives(mesh, skeleton, fitting),
  );
  const broken = skeletonWarnings(solidOf(mesh), fitted.skeleton), warnings = [...broken, ...fitted.warnings];
  const report = {
    options,
    coverage,
    keepsTopology: broken.length === 0,
    addedVertices: 0,
    warnings,
    seconds,
    history,
  };
  return { skeleton: fitted.skeleton, primitives: fitted.primitives, medialAxis: axis, report };
}
