/** The whole pipeline: medial axis, search, primitives. */
import { homology } from "../geometry/homology.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { type Checkpoint, checkpointFor } from "../geometry/progress.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { adoptMedialAxis, computeMedialAxis } from "../medial/medial_axis.ts";
import type { SearchStep } from "../search/energy.ts";
import type { Diagram } from "./diagram.ts";
import { findSkeleton } from "./find_skeleton.ts";
import { measure } from "./metrics.ts";
import { type BuildOptions, type Settings, settingsOf, threadsOf } from "./options.ts";
import { Pool } from "./pool.ts";
import { unitePrimitives } from "./reconstruct.ts";
import { wrapSkeleton } from "./wrap_skeleton.ts";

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

function topologyWarnings(solid: Solid, skeleton: MedialMesh): string[] {
  const { betti } = homology(skeleton);
  if (betti.every((b, k) => b === solid.betti[k])) return [];
  return [
    `the skeleton does not keep the topology: its pieces, loops and closed sheets number ${betti.join(", ")}, ` +
    `the shape's parts, handles and cavities ${solid.betti.join(", ")}`,
  ];
}

/** Builds the medial skeletal diagram of a closed mesh. The same mesh and options always give the same diagram. */
export async function buildDiagram(mesh: Mesh, options: BuildOptions = {}): Promise<BuiltDiagram> {
  const settings = settingsOf(options), seconds: Record<string, number> = {}, axisWarnings: string[] = [];
  using pool = new Pool(threadsOf(options), options.signal);
  const stage = async <T>(name: string, work: (checkpoint: Checkpoint) => Promise<T>): Promise<T> => {
    const start = performance.now(), checkpoint = checkpointFor(name, options);
    await checkpoint(0);
    const result = await work(checkpoint);
    await checkpoint(1);
    seconds[name] = (seconds[name] ?? 0) + (performance.now() - start) / 1000;
    return result;
  };
  const [solid, medialAxis] = await stage("medial", async (checkpoint): Promise<[Solid, MedialMesh]> => {
    const solid = solidOf(mesh);
    if (!options.medialAxis) return [solid, await computeMedialAxis(solid, settings.seed, checkpoint)];
    const { axis, outside } = await adoptMedialAxis(solid, options.medialAxis, checkpoint);
    if (outside > 0) axisWarnings.push(`dropped ${outside} of the medial axis's vertices, which lie outside the shape`);
    return [solid, axis];
  });

  for (let tries = 1, aim = settings.tolerance;; tries++) {
    const { skeleton, history } = await stage(
      "search",
      (checkpoint) => findSkeleton(solid, medialAxis, { ...settings, tolerance: aim }, pool, checkpoint),
    );
    const { primitives, carried, warnings } = await stage(
      settings.refine ? "refine" : "fit",
      (checkpoint) => wrapSkeleton(solid, skeleton, settings, pool, checkpoint),
    );
    if (settings.tolerance && aim) {
      const errors = await stage(
        "verify",
        async (checkpoint) => measure(mesh, await unitePrimitives(primitives, pool, checkpoint)),
      );
      const error = Math.max(errors.eps, errors.areaEps1, errors.areaEps2);
      if (error > settings.tolerance && tries < TOLERANCE_TRIES) {
        aim *= 0.6 * settings.tolerance / error;
        continue;
      }
      if (error > settings.tolerance) {
        warnings.push(`the error is ${error.toPrecision(2)}, above the tolerance of ${settings.tolerance}`);
      }
    }
    const broken = topologyWarnings(solid, skeleton);
    return {
      skeleton,
      primitives,
      medialAxis,
      report: {
        options: settings,
        coverage: carried ?? history.at(-1)!.coverage,
        keepsTopology: broken.length === 0,
        warnings: [...axisWarnings, ...broken, ...warnings],
        seconds,
        history,
      },
    };
  }
}
