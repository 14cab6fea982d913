import assert from "node:assert/strict";
import { OptionError, ShapeError } from "../base/errors.ts";
import { encodeDiagram } from "../diagram/msd_file.ts";
import { box, capsule, mapped, torus } from "../geometry/test_shapes.ts";
import { exampleMesh } from "../io/example.ts";
import { buildDiagram } from "./build.ts";
import { settingsOf } from "./options.ts";
import { checkedBuild } from "./test_checks.ts";

const bunny = await exampleMesh();
const standard = await checkedBuild(bunny);

Deno.test("a real mesh is rebuilt almost exactly from a few dozen elements", () => {
  assert.ok(standard.d < 40 && standard.report.coverage > 0.998);
  assert.ok(Math.max(standard.eps, standard.areaEps1, standard.areaEps2) < 0.005 && standard.hausdorff < 1.5);
});

Deno.test("the diagram depends on the seed, and not on the threads", async () => {
  assert.deepEqual(encodeDiagram(await buildDiagram(bunny, { threads: 3 })), encodeDiagram(standard));
  assert.notDeepEqual((await buildDiagram(bunny, { seed: 2 })).skeleton, standard.skeleton);
});

Deno.test("paper stands for the published settings, and gives way to other options", () => {
  const published = { search: "nelder-mead", containment: false, closeGaps: false, fit: { directions: 1588 } };
  assert.deepEqual(settingsOf({ paper: true }), settingsOf(published));
  assert.deepEqual(settingsOf({ paper: true, fit: { w: 5 } }).fit, { w: 5, growthSteps: 25, directions: 1588 });
});

Deno.test("a budget too small for the topology is refused", () =>
  assert.rejects(buildDiagram(torus(), { budget: 1 }), {
    name: "OptionError",
    message: /budget of 1 is too small.* has \d+ elements/,
  }));

Deno.test("progress names each stage in turn, from 0 to 1", async () => {
  const seen = [];
  await buildDiagram(capsule(), { onProgress: (progress) => seen.push(progress) });
  const stages = Object.entries(Object.groupBy(seen, ({ stage }) => stage));
  assert.deepEqual(stages.map(([stage, list]) => [stage, list[0].fraction, list.at(-1).fraction]), [
    ["medial", 0, 1],
    ["search", 0, 1],
    ["refine", 0, 1],
    ["reconstruct", 0, 1],
  ]);
});

Deno.test("a build can be cancelled in any stage, with workers or without", async () => {
  for (const threads of [1, 2]) {
    for (const during of ["medial", "search", "refine", "reconstruct"]) {
      const controller = new AbortController(), reason = new Error("enough");
      const onProgress = ({ stage, fraction }) => stage === during && fraction > 0 && controller.abort(reason);
      await assert.rejects(
        buildDiagram(capsule(), { threads, signal: controller.signal, onProgress }),
        (error) => error === reason,
      );
    }
  }
});

Deno.test("bad options and open meshes get typed errors", async () => {
  const bad = [{ serach: "greedy" }, { search: "fast" }, { seed: -1 }, { threads: 0 }, { fit: { w: 0 } }, {
    fit: { W: 1 },
  }];
  bad.push({ budget: 1.5 }, { budget: 5, tolerance: 1 }, { search: "nelder-mead", budget: 5 }, {
    weights: { count: NaN },
  });
  for (const options of bad) await assert.rejects(buildDiagram(box(), options), OptionError);
  await assert.rejects(buildDiagram({ ...box(), triangles: box().triangles.slice(3) }), ShapeError);
  await assert.rejects(buildDiagram(mapped(box(), (p) => p.map((x) => -x))), /inside out/);
});
