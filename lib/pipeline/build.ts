/** The whole pipeline: medial axis, search, primitives. */
import { threadsOf } from "../base/call_options.ts";
import { stageRunner } from "../base/progress.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { compare, measure, type Worst } from "../diagram/metrics.ts";
import { unitePrimitives } from "../diagram/reconstruct.ts";
import { reconstructionWarnings, skeletonWarnings } from "../diagram/topology.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { SearchStep } from "../search/energy.ts";
import { type Candidate, searchMesh, sparsestWithin } from "./find_skeleton.ts";
import { type BuildOptions, priceOf, type Settings, settingsOf } from "./options.ts";
import { makePrimitives } from "./primitives.ts";
import type { FittedDiagram } from "./refinement.ts";
import { MOST_DISTANCE, shortfallWarnings } from "./shortfall.ts";
import { buildPool } from "./tasks.ts";

/** How a diagram came about. It is not saved in a `.msd` file. */
export interface BuildReport {
  /** The options, with their defaults filled in. */
  options: Settings;
  /** The share of the shape's area that the primitives carry, or without refinement that they touch. */
  coverage: number;
  /** Whether the skeleton has as many pieces, loops and closed sheets as the shape has parts, handles and cavities. */
  keepsTopology: boolean;
  /** How many vertices, the last of the skeleton, were added after the search in order to cover the surface. */
  addedVertices: number;
  /** Every way in which a stage fell short. */
  warnings: string[];
  /** The time of each stage. */
  seconds: Record<string, number>;
  /** The course of the search. */
  history: SearchStep[];
}

export interface BuiltDiagram extends Diagram {
  /** The simplified medial axis that the skeleton follows. */
  medialAxis: MedialMesh;
  report: BuildReport;
}

/** A candidate with its primitives. `error` is measured only against a tolerance. */
interface Trial {
  found: Candidate;
  fitted: FittedDiagram;
  union?: Mesh;
  error: number;
}

/** A gap's depth can exceed the Hausdorff distance, so one that would be warned of is measured as the metrics are. */
function worstOf(mesh: Mesh, union: Mesh, deepest?: Worst): Worst {
  return deepest && deepest.distance <= MOST_DISTANCE ? deepest : compare(mesh, union).worst;
}

/** The diagram, and its reconstruction if the build had to make that in order to check it. */
export async function runPipeline(given: Mesh, options: BuildOptions): Promise<[BuiltDiagram, Mesh | undefined]> {
  const settings = settingsOf(options), { refine, tolerance } = settings, seconds: Record<string, number> = {};
  const stage = stageRunner(options, seconds);
  using pool = buildPool(threadsOf(options), options.signal);
  const { solid, medialAxis, candidates, history, warnings } = await searchMesh(
    given,
    { ...options, ...settings },
    stage,
  );
  const { mesh } = solid;
  // A tolerance asks for few elements, and the paper's search is to be judged by its own skeleton.
  const mayGrow = settings.search !== "nelder-mead" && !tolerance;
  const room = mayGrow
    ? { axis: medialAxis, elements: settings.budget ?? Infinity, price: priceOf(settings) }
    : undefined;

  const tryOut = async (found: Candidate): Promise<Trial> => {
    const fitted = await makePrimitives(solid, found.skeleton, settings, pool, stage, room);
    const unite = (): Promise<Mesh> =>
      stage("reconstruct", (checkpoint) => unitePrimitives(fitted.primitives, checkpoint));
    const union = fitted.union ?? (refine || tolerance ? await unite() : undefined);
    if (!tolerance) return { found, fitted, union, error: 0 };
    const { eps, areaEps1, areaEps2 } = await stage("verify", () => measure(mesh, union!));
    return { found, fitted, union, error: Math.max(eps, areaEps1, areaEps2) };
  };
  const { found, fitted, union } = await sparsestWithin(candidates, tolerance ?? Infinity, tryOut, warnings);

  const { skeleton, primitives } = fitted;
  const broken = skeletonWarnings(solid, skeleton), coverage = fitted.coverage ?? found.coverage;
  const ofUnion = union
    ? [
      ...reconstructionWarnings(mesh, union),
      ...shortfallWarnings(worstOf(mesh, union, fitted.worst), coverage, settings),
    ]
    : [];
  const report = {
    options: settings,
    coverage,
    keepsTopology: broken.length === 0,
    addedVertices: skeleton.radii.length - found.skeleton.radii.length,
    warnings: [...warnings, ...broken, ...fitted.warnings, ...ofUnion],
    seconds,
    history,
  };
  return [{ skeleton, primitives, medialAxis, report }, union];
}

/** Builds the medial skeletal diagram of a closed mesh. The same mesh and options always give the same diagram. */
export async function buildDiagram(mesh: Mesh, options: BuildOptions = {}): Promise<BuiltDiagram> {
  return (await runPipeline(mesh, options))[0];
}
