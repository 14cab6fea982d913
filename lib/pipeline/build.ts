/** The whole pipeline: medial axis, search, primitives. */
import { threadsOf } from "../base/call_options.ts";
import { stageRunner } from "../base/progress.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { compare, measure, type Worst } from "../diagram/metrics.ts";
import { unitePrimitives } from "../diagram/reconstruct.ts";
import { reconstructionWarnings, skeletonWarnings } from "../diagram/topology.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { asMedialMesh, asMesh } from "../geometry/schemas.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { adoptMedialAxis, computeMedialAxis } from "../medial/medial_axis.ts";
import type { SearchStep } from "../search/energy.ts";
import { checkBuildable, clothe } from "./clothe.ts";
import { findSkeleton } from "./find_skeleton.ts";
import { type BuildOptions, priceOf, type Settings, settingsOf } from "./options.ts";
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

/** The search only estimates the error. A build that misses its tolerance is repeated with a stricter one. */
const TOLERANCE_TRIES = 4;

/** A gap's depth can exceed the Hausdorff distance, so one that would be warned of is measured as the metrics are. */
function worstOf(mesh: Mesh, union: Mesh, deepest?: Worst): Worst {
  return deepest && deepest.distance <= MOST_DISTANCE ? deepest : compare(mesh, union).worst;
}

/** The diagram, and its reconstruction if the build had to make that in order to check it. */
export async function runPipeline(given: Mesh, options: BuildOptions): Promise<[BuiltDiagram, Mesh | undefined]> {
  const mesh = asMesh(given);
  const settings = settingsOf(options), { refine, tolerance } = settings, seconds: Record<string, number> = {};
  const stage = stageRunner(options, seconds), warnings: string[] = [], { energyTerm, onStep } = options;
  const givenAxis = options.medialAxis === undefined ? undefined : asMedialMesh(options.medialAxis, "the medial axis");
  checkBuildable(mesh);
  using pool = buildPool(threadsOf(options), options.signal);
  const [solid, medialAxis] = await stage("medial", async (checkpoint): Promise<[Solid, MedialMesh]> => {
    const solid = solidOf(mesh);
    if (!givenAxis) return [solid, await computeMedialAxis(solid, settings.seed, checkpoint, warnings)];
    const { axis, outside } = await adoptMedialAxis(solid, givenAxis, checkpoint);
    if (outside > 0) warnings.push(`dropped ${outside} of the medial axis's vertices, which lie outside the shape`);
    return [solid, axis];
  });

  for (let tries = 1, aim = tolerance;; tries++) {
    const { skeleton: found, coverage, history } = await stage(
      "search",
      (checkpoint) =>
        findSkeleton(solid, medialAxis, { ...settings, energyTerm, onStep, tolerance: aim }, pool, checkpoint),
    );
    // A tolerance asks for few elements, and the paper's search is to be judged by its own skeleton.
    const mayGrow = settings.search !== "nelder-mead" && !tolerance;
    const room = mayGrow
      ? { axis: medialAxis, elements: settings.budget ?? Infinity, price: priceOf(settings) }
      : undefined;
    const clothed = await clothe(solid, found, settings, pool, stage, room), { skeleton, primitives } = clothed;
    const unite = (): Promise<Mesh> =>
      stage("reconstruct", (checkpoint) => unitePrimitives(primitives, options, checkpoint));
    const union = clothed.union ?? (refine || tolerance ? await unite() : undefined);
    if (tolerance && aim && union) {
      const { eps, areaEps1, areaEps2 } = await stage("verify", () => measure(mesh, union));
      const error = Math.max(eps, areaEps1, areaEps2);
      if (error > tolerance && tries < TOLERANCE_TRIES) {
        aim *= 0.6 * tolerance / error;
        continue;
      }
      if (error > tolerance) warnings.push(`the error is ${error.toPrecision(2)}, above the tolerance of ${tolerance}`);
    }
    const broken = skeletonWarnings(solid, skeleton), covered = clothed.carried ?? coverage;
    const ofUnion = union
      ? [
        ...reconstructionWarnings(mesh, union),
        ...shortfallWarnings(worstOf(mesh, union, clothed.worst), covered, settings),
      ]
      : [];
    const report = {
      options: settings,
      coverage: covered,
      keepsTopology: broken.length === 0,
      warnings: [...warnings, ...broken, ...clothed.warnings, ...ofUnion],
      seconds,
      history,
    };
    return [{ skeleton, primitives, medialAxis, report }, union];
  }
}

/** Builds the medial skeletal diagram of a closed mesh. The same mesh and options always give the same diagram. */
export async function buildDiagram(mesh: Mesh, options: BuildOptions = {}): Promise<BuiltDiagram> {
  return (await runPipeline(mesh, options))[0];
}
