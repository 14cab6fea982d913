/** The folder that `msd build --skeleton-only` writes. */
import { stageRunner } from "../base/progress.ts";
import { type Counts, elementCounts } from "../diagram/metrics.ts";
import { nearestElements } from "../diagram/queries/nearest_elements.ts";
import { type SkeletonErrors, skeletonErrors } from "../diagram/skeleton_errors.ts";
import { elementsOf } from "../geometry/medial_mesh.ts";
import { surfaceFile } from "../io/write_mesh.ts";
import { encodeSkeleton } from "../io/write_skeleton.ts";
import { skeletonAlone } from "../pipeline/find_skeleton.ts";
import { type Settings, settingsOf } from "../pipeline/options.ts";
import { titleOf } from "../view/diagram_scene.ts";
import { viewerFile } from "../view/viewer_page.ts";
import { arraysFile } from "./arrays_file.ts";
import { type FolderOptions, type InputFacts, readInput } from "./build_input.ts";
import { RESULTS, writeResults } from "./results_folder.ts";
import { VIEWER_WORKER, type ViewerParts } from "./viewer_parts.ts";

/** The content of `metrics.json`. */
export interface SkeletonMetrics extends Omit<Counts, "c">, SkeletonErrors {
  keepsTopology: boolean;
  input: InputFacts;
  options: Settings;
  seconds: Record<string, number>;
  warnings: string[];
}

export async function skeletonFolder(
  path: string,
  folder: string,
  given: FolderOptions = {},
): Promise<SkeletonMetrics> {
  const start = performance.now(), seconds: Record<string, number> = {}, stage = stageRunner(given, seconds);
  using input = await readInput(path, folder, given, seconds);
  const { mesh, facts, options, writer, warnings, warn, rethrow, aside } = input;
  const settings = settingsOf(options), viewer = aside<ViewerParts>(VIEWER_WORKER, undefined);
  const found = await skeletonAlone(mesh, { ...options, ...settings }, stage).catch(rethrow);
  const { skeleton, medialAxis, keepsTopology } = found;
  warn(found.warnings);
  const errors = await stage("measure", () => skeletonErrors(mesh, skeleton, found.solid.bvh));
  const counts = elementCounts(elementsOf(skeleton));
  const shown = { "elements": `${counts.d}`, "skeleton error": `${errors.skeletonError.toFixed(2)} %` };
  const scene = { title: titleOf(mesh, "skeleton"), input: mesh, medialAxis, skeleton, facts: shown };
  const files = await stage("encode", async () => ({
    "skeleton.obj": encodeSkeleton({ ...skeleton, space: mesh.space }, "obj").text,
    ...await surfaceFile(mesh),
    ...given.inBatch
      ? await arraysFile(mesh, skeleton, nearestElements({ skeleton, primitives: [] })(mesh.positions))
      : { "view.html": await viewerFile(scene, (await viewer)?.scripts) },
  }));
  seconds.total = (performance.now() - start) / 1000;
  const metrics = { ...counts, ...errors, keepsTopology, input: facts, options: settings, seconds, warnings };
  // In a folder that has lost its record, a full build's files must still go.
  const outdated = Object.fromEntries(RESULTS.build.map((name) => [name, undefined]));
  await writeResults(folder, writer, {
    ...outdated,
    ...files,
    "metrics.json": JSON.stringify(metrics, null, 2) + "\n",
  });
  return metrics;
}
