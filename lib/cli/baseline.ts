import { methodNamed, METHODS } from "../baselines/methods.ts";
import { Stages } from "../baselines/stages.ts";
import { compare } from "../diagram/metrics.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { rethrowAbout } from "../io/files.ts";
import { surfaceFile } from "../io/write_mesh.ts";
import { methodFiles, named } from "../lab/sweep/method_files.ts";
import { score, type Scored } from "../lab/sweep/score.ts";
import { checkResults, RESULTS, writeResults } from "../output/results_folder.ts";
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

function factsOf(figures: Scored["figures"]): Record<string, string> {
  const counts = [..."vefdc"].filter((key) => figures[key] !== undefined).map((key) => `${key} ${figures[key]}`);
  const errors = Object.entries({
    "mean error": figures.eps,
    "Hausdorff": figures.hausdorff,
    "grid error": figures.gridError,
  })
    .flatMap(([label, error]) => error === undefined ? [] : [[label, `${Number(error).toFixed(4)} %`]]);
  return { counts: counts.join(", "), ...Object.fromEntries(errors) };
}

function sceneOf(title: string, input: Mesh, { figures, build: { skeleton, reconstruction, parts } }: Scored): Scene {
  const errors = reconstruction && compare(input, reconstruction).atVertices;
  const axis = skeleton && skeleton.radii.length > MOST_DRAWN_VERTICES ? { medialAxis: skeleton } : { skeleton };
  return { title, input, ...axis, reconstruction, parts: parts && named(parts), errors, facts: factsOf(figures) };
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
    const { options, seed } = new Stages({
      budget,
      seed: number("seed"),
      threads: number("threads"),
      signal,
      onProgress,
    });
    const out = text("out")!;
    await checkResults(out, "baseline", FILES);
    const mesh = await loadInput(path, invocation, session);
    const scored = await score(method, { shape: mesh, loading: {}, options, skeletonOnly: false }).catch(
      rethrowAbout(path),
    );
    const { figures, details, warnings, build } = scored;
    const scene = sceneOf(`${titleOf(mesh, "mesh")} by ${name}`, mesh, scored);
    for (const line of warnings) if (!mesh.warnings.includes(line)) note("warning", line);
    const metrics = { method: name, ...figures, ...details, options: { seed, budget, vertices }, warnings };
    await writeResults(out, "baseline", {
      ...await surfaceFile(mesh),
      ...await methodFiles(build),
      "view.html": await viewerPage(scene),
      "metrics.json": JSON.stringify(metrics, null, 2) + "\n",
    });
    for (const [label, fact] of Object.entries(scene.facts!)) console.log(`${label}: ${fact}`);
    announceViewer(out);
  },
};
