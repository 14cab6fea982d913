/** The whole pipeline: medial axis, search, primitives. */
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { type Stage, stageRunner } from "../geometry/progress.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { adoptMedialAxis, computeMedialAxis } from "../medial/medial_axis.ts";
import { ventsOf } from "../refine/voids.ts";
import type { SearchStep } from "../search/energy.ts";
import type { Diagram } from "./diagram.ts";
import { findSkeleton } from "./find_skeleton.ts";
import { measure } from "./metrics.ts";
import { threadsOf } from "./call_options.ts";
import { type BuildOptions, type Settings, settingsOf } from "./options.ts";
import { Pool } from "./pool.ts";
import { unitePrimitives } from "./reconstruct.ts";
import { reconstructionWarnings, skeletonWarnings, topologyGap } from "./topology.ts";
import { type Wrapping, wrapSkeleton } from "./wrap_skeleton.ts";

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
  /** The simplified medial axis on which the skeleton's vertices lie. */
  medialAxis: MedialMesh;
  report: BuildReport;
}

/** The search only estimates the error. A build that misses its tolerance is repeated with a stricter one. */
const TOLERANCE_TRIES = 4;
/** A vent can make a tunnel or another void, so a second is tried elsewhere. */
const VENT_CHOICES = [0, 0.3];

/** Unites the primitives, and opens any voids if that brings the union nearer to the shape's topology. */
export async function uniteWithoutVoids(
  solid: Solid,
  first: Wrapping,
  pool: Pool,
  stage: Stage,
): Promise<[Wrapping, Mesh]> {
  const unite = ({ primitives }: Wrapping): Promise<Mesh> =>
    stage("reconstruct", (checkpoint) => unitePrimitives(primitives, pool, checkpoint));
  let wrapping = first, union = await unite(first);
  for (const choice of VENT_CHOICES) {
    const { vented } = wrapping, vents = ventsOf(solid, union, choice);
    if (!vented || vents.length === 0) break;
    const opened = await stage("refine", (checkpoint) => vented(vents, checkpoint)), result = await unite(opened);
    if (topologyGap(solid.mesh, result) < topologyGap(solid.mesh, union)) [wrapping, union] = [opened, result];
  }
  return [wrapping, union];
}

/** The diagram, and its reconstruction if the build had to make that in order to check it. */
export async function runPipeline(mesh: Mesh, options: BuildOptions): Promise<[BuiltDiagram, Mesh | undefined]> {
  const settings = settingsOf(options), { refine, tolerance } = settings, seconds: Record<string, number> = {};
  const stage = stageRunner(options, seconds), warnings: string[] = [], { energyTerm, onStep } = options;
  using pool = new Pool(threadsOf(options), options.signal);
  const [solid, medialAxis] = await stage("medial", async (checkpoint): Promise<[Solid, MedialMesh]> => {
    const solid = solidOf(mesh);
    if (!options.medialAxis) return [solid, await computeMedialAxis(solid, settings.seed, checkpoint)];
    const { axis, outside } = await adoptMedialAxis(solid, options.medialAxis, checkpoint);
    if (outside > 0) warnings.push(`dropped ${outside} of the medial axis's vertices, which lie outside the shape`);
    return [solid, axis];
  });

  for (let tries = 1, aim = tolerance;; tries++) {
    const { skeleton, coverage, history } = await stage(
      "search",
      (checkpoint) =>
        findSkeleton(solid, medialAxis, { ...settings, energyTerm, onStep, tolerance: aim }, pool, checkpoint),
    );
    const first = await stage(
      refine ? "refine" : "fit",
      (checkpoint) => wrapSkeleton(solid, skeleton, settings, pool, checkpoint),
    );
    const [wrapping, union] = refine || tolerance ? await uniteWithoutVoids(solid, first, pool, stage) : [first];
    if (tolerance && aim && union) {
      const { eps, areaEps1, areaEps2 } = await stage("verify", () => measure(mesh, union));
      const error = Math.max(eps, areaEps1, areaEps2);
      if (error > tolerance && tries < TOLERANCE_TRIES) {
        aim *= 0.6 * tolerance / error;
        continue;
      }
      if (error > tolerance) warnings.push(`the error is ${error.toPrecision(2)}, above the tolerance of ${tolerance}`);
    }
    const broken = skeletonWarnings(solid, skeleton);
    const report = {
      options: settings,
      coverage: wrapping.carried ?? coverage,
      keepsTopology: broken.length === 0,
      warnings: [...warnings, ...broken, ...wrapping.warnings, ...union ? reconstructionWarnings(mesh, union) : []],
      seconds,
      history,
    };
    return [{ skeleton, primitives: wrapping.primitives, medialAxis, report }, union];
  }
}

/** Builds the medial skeletal diagram of a closed mesh. The same mesh and options always give the same diagram. */
export async function buildDiagram(mesh: Mesh, options: BuildOptions = {}): Promise<BuiltDiagram> {
  return (await runPipeline(mesh, options))[0];
}
