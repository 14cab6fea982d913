import assert from "node:assert/strict";
import { join } from "node:path";
import { OptionError } from "../base/errors.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { box, torus } from "../geometry/test_shapes.ts";
import { loadMedialAxis, saveMesh } from "../io/files.ts";
import { baseline } from "./baseline.ts";
import { runCommand } from "./command.ts";
import { namesIn } from "./test_runs.ts";

async function run(method: string, mesh: Mesh, ...flags: string[]) {
  const folder = await Deno.makeTempDir(), path = join(folder, "shape.obj"), out = join(folder, "out");
  try {
    await saveMesh(path, mesh);
    const quiet = { signal: new AbortController().signal, onProgress() {}, note() {} };
    await runCommand("baseline", baseline, [method, path, "--out", out, "--seed", "4", ...flags], quiet);
    const files = namesIn(out);
    const medial = files.includes("skeleton.ma") ? await loadMedialAxis(join(out, "skeleton.ma")) : undefined;
    return { files, medial, metrics: JSON.parse(await Deno.readTextFile(join(out, "metrics.json"))) };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

Deno.test("a medial method writes its skeleton, surface, scores and viewer", async () => {
  const { files, medial, metrics } = await run("vmas", torus(), "--budget", "30");
  assert.deepEqual(files, ["metrics.json", "reconstruction.obj", "skeleton.ma", "skeleton.obj", "view.html"]);
  assert.deepEqual([metrics.method, metrics.v, metrics.options], ["vmas", medial!.radii.length, {
    seed: 4,
    budget: 30,
  }]);
  assert(metrics.d >= 27 && metrics.d <= 30);
  assert(metrics.skeletonError > 0 && metrics.skeletonError < metrics.skeletonWorst && metrics.skeletonVolume > 0.8);
  assert(metrics.gridError > 0 && metrics.gridError < metrics.eps);
});

Deno.test("a convex decomposition writes its hulls, and an unknown method is refused", async () => {
  const { files, metrics } = await run("coacd", box());
  assert.deepEqual([files, metrics.v, metrics.eps], [["metrics.json", "parts.obj", "view.html"], 1, undefined]);
  await assert.rejects(run("constructor", box()), OptionError);
});
