import { ShapeError } from "../base/errors.ts";
import type { MethodResult } from "../baselines/method.ts";
import { methodNamed, METHODS } from "../baselines/methods.ts";
import { Stages } from "../baselines/stages.ts";
import { compare, type Errors } from "../diagram/metrics.ts";
import { skeletonErrors } from "../diagram/skeleton_errors.ts";
import { labelOf } from "../io/files.ts";
import type { LoadedMesh } from "../io/read_mesh.ts";
import { encodeMesh, encodeObjects, surfaceFile } from "../io/write_mesh.ts";
import { encodeSkeleton } from "../io/write_skeleton.ts";
import { fileErrors } from "../output/file_errors.ts";
import { checkResults, type ResultFiles, RESULTS, writeResults } from "../output/results_folder.ts";
import { titleOf } from "../view/diagram_scene.ts";
import type { Scene } from "../view/scene.ts";
import { viewerPage } from "../view/viewer_page.ts";
import { DIAGRAM_FLAGS, THREADS_FLAG } from "./build_flags.ts";
import { announceViewer, type Command } from "./command.ts";
import { INPUT_FLAGS, loadInput } from "./input.ts";

const NAMES = Object.keys(METHODS).join(", ");
const FILES = [...RESULTS.baseline, "skeleton.obj", "skeleton.ma", "reconstruction.obj", "parts.obj"];
/** A skeleton with more vertices is drawn as a sheet, without a ball and a stick for each element. */
const MOST_DRAWN_VERTICES = 2000;

function factsOf({ counts, gridError }: MethodResult, errors?: Errors): Record<string, string> {
  const percent = (x: number): string => `${x.toFixed(4)} %`;
  return {
    counts: Object.entries(counts).map(([key, count]) => `${key} ${count}`).join(", "),
    ...errors && { "mean error": percent(errors.eps), "Hausdorff": percent(errors.hausdorff) },
    ...gridError !== undefined && { "grid error": percent(gridError) },
  };
}

/** The files for what the scene has. */
async function geometryFiles(scene: Scene, mesh: LoadedMesh): Promise<ResultFiles> {
  const { skeleton, reconstruction, parts } = scene, dense = skeleton && skeleton.radii.length > MOST_DRAWN_VERTICES;
  const { space } = mesh;
  return {
    ...await surfaceFile(mesh),
    "skeleton.obj": skeleton && encodeSkeleton({ ...skeleton, space }, "obj").text,
    "skeleton.ma": skeleton && encodeSkeleton(skeleton, "ma").text,
    "reconstruction.obj": reconstruction && await encodeMesh({ ...reconstruction, space }, "obj"),
    "parts.obj": parts && encodeObjects(parts.map((part) => ({ name: part.name, mesh: part })), space),
    "view.html": await viewerPage(
      dense ? { ...scene, skeleton: undefined, medialAxis: skeleton } : scene,
      parts && "parts",
    ),
  };
}

export const baseline: Command = {
  summary: `Run and score one method on a mesh: ${NAMES}.`,
  operands: ["METHOD", "MESH"],
  flags: {
    out: { value: "DIR", help: "Folder for the results", required: true },
    budget: { value: "ELEMENTS", help: "At most so many elements, and within 10% of it where the method can" },
    vertices: { value: "N", help: "Or so many vertices, for a medial method that takes a count" },
    seed: DIAGRAM_FLAGS.seed,
    threads: THREADS_FLAG,
    ...INPUT_FLAGS,
  },
  async run(invocation, session): Promise<void> {
    const { operands: [name, path], text, number } = invocation, { signal, onProgress, note } = session;
    const budget = number("budget"), vertices = number("vertices"), method = methodNamed(name, { budget, vertices });
    const start = performance.now(), out = text("out")!;
    const stages = new Stages({ budget, seed: number("seed"), threads: number("threads"), signal, onProgress });
    await checkResults(out, "baseline", FILES);
    const mesh = await loadInput(path, invocation, session);
    stages.seconds.read = (performance.now() - start) / 1000;
    const result = await method.run(mesh, stages.options).catch((error) => {
      throw error instanceof ShapeError ? new ShapeError(`${labelOf(path)}: ${error.message}`) : error;
    });
    const { counts, skeleton, reconstruction, gridError, warnings = [] } = result;
    for (const line of warnings) note("warning", line);
    Object.assign(stages.seconds, result.seconds);
    const comparison = reconstruction && await stages.run("measure", () => compare(mesh, reconstruction));
    const toFile = comparison &&
      await stages.run("measure", (checkpoint) => fileErrors(mesh, reconstruction, comparison.errors, checkpoint));
    const ofSkeleton = skeleton && await stages.run("measure", () => skeletonErrors(mesh, skeleton));
    const facts = factsOf(result, comparison?.errors), title = `${titleOf(mesh, "mesh")} by ${name}`;
    const parts = result.parts?.map((part, i) => ({ ...part, name: `part${i}` }));
    const scene = { title, input: mesh, skeleton, reconstruction, parts, errors: comparison?.atVertices, facts };
    const files = await stages.run("encode", () => geometryFiles(scene, mesh));
    const metrics = {
      method: name,
      ...counts,
      ...comparison?.errors,
      ...toFile,
      ...ofSkeleton,
      gridError,
      options: { seed: stages.seed, budget, vertices },
      seconds: { ...stages.seconds, total: (performance.now() - start) / 1000 },
      warnings: [...mesh.warnings, ...warnings],
    };
    await writeResults(out, "baseline", { ...files, "metrics.json": JSON.stringify(metrics, null, 2) + "\n" });
    for (const [label, fact] of Object.entries(facts)) console.log(`${label}: ${fact}`);
    announceViewer(out);
  },
};
