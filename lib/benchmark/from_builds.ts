/** What the benchmark makes of a row's cached build: its picture, its kept files, and its time on a grid. */
import { join } from "node:path";
import { gridReconstruction } from "../baselines/envelope/distance_grid.ts";
import { isStop } from "../base/stop.ts";
import { compare, measure } from "../diagram/metrics.ts";
import { type Cache, keyOf } from "../lab/running/cache.ts";
import { publishable } from "../lab/running/isolate.ts";
import { commit, hardware } from "../lab/running/provenance.ts";
import { sourceHash } from "../lab/running/source_hash.ts";
import type { Outcome } from "../lab/sweep/builds.ts";
import { methodFiles } from "../lab/sweep/method_files.ts";
import type { Build } from "../lab/sweep/score.ts";
import { diagramFiles } from "../output/diagram_files.ts";
import { type ResultFiles, writeResults } from "../output/results_folder.ts";
import { diagramScene } from "../view/diagram_scene.ts";
import { renderSheet } from "../view/picture.ts";
import type { Scene } from "../view/scene.ts";
import type { Row } from "./results.ts";

const PANEL_PIXELS = 280;
/** The paper's, along each side. */
const GRID_RESOLUTION = 256;

function sceneOf({ mesh, diagram, reconstruction }: Build, name: string): Scene {
  return diagramScene(diagram, { ...mesh, name }, { reconstruction, ...compare(mesh, reconstruction) });
}

/** The skeleton and the error map, as a PNG in base 64. */
export function pictureOf({ shape, d, eps }: Row, { build: key }: Outcome, cache: Cache): Promise<string | undefined> {
  return cache.remember(keyOf([key, "picture", shape]), async () => {
    const build = await cache.get<Build>(key);
    if (!build) return undefined;
    const scene = sceneOf(build, shape);
    return renderSheet([
      { scene: { ...scene, title: `${shape}: d = ${d}` }, layer: "skeleton" },
      { scene: { ...scene, title: `eps = ${eps!.toFixed(4)}%` }, layer: "error" },
    ], { size: PANEL_PIXELS }).toBase64();
  });
}

function filesOf(build: Build, shape: string): Promise<ResultFiles> {
  const { diagram, reconstruction, mesh: { space } } = build;
  return diagram ? diagramFiles({ ...diagram, space }, reconstruction, sceneOf(build, shape)) : methodFiles(build);
}

/** A row that failed has no files, so an earlier run's cannot pass for its own. */
export async function keepFiles(keep: string, row: Row, outcome: Outcome, cache: Cache): Promise<void> {
  const { figures, details, warnings } = outcome, build = figures && await cache.get<Build>(outcome.build);
  const { method, shape, key, time } = row;
  const files = build && {
    ...await filesOf(build, shape),
    "metrics.json": build.diagram && JSON.stringify({ ...figures, ...details, warnings }, null, 2) + "\n",
    "row.json": JSON.stringify({ method, shape, key, time }) + "\n",
  };
  await writeResults(join(keep, method, shape), "benchmark --keep", files ?? {});
}

/** Times only the step from a representation to its surface, on the paper's signed-distance grid. */
export async function gridRow({ method, shape, seed }: Row, { build }: Outcome, cache: Cache): Promise<Row> {
  const code = sourceHash({ entries: [join(import.meta.dirname!, "../baselines/envelope/distance_grid.ts")] });
  const key = keyOf([build, code, GRID_RESOLUTION]);
  const row = { method, shape, seed, threads: 1, jobs: 1, commit: await commit(), hardware: hardware(), key };
  return await cache.remember<Row>(key, async () => {
    const { mesh, diagram, skeleton } = (await cache.get<Build>(build))!, start = performance.now();
    const surface = await gridReconstruction(diagram ?? skeleton, GRID_RESOLUTION);
    const time = (performance.now() - start) / 1000;
    return { ...row, status: "ok", ...measure(mesh, surface), time, resolution: GRID_RESOLUTION };
  }).catch((error): Row => {
    if (isStop(error)) throw error;
    return { ...row, status: "failed", failure: publishable(error, []) };
  });
}
