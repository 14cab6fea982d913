import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { box } from "../../geometry/test_shapes.ts";
import { objText } from "../../io/test_files.ts";
import { writeResults } from "../../output/results_folder.ts";
import { resolveShapes } from "../shapes/named.ts";
import { smallBench } from "../../benchmark/test_runs.ts";
import { secondsLeft } from "../running/jobs.ts";
import { peakBytes } from "../running/task_process.ts";
import { combinationsOf, factorsOf, type Vary } from "./factors.ts";
import { answersAlike, Recorder } from "./functions.ts";
import { MSD } from "./methods.ts";
import { runSweep } from "./sweep.ts";

Deno.test("options are varied by path, by name and in sets, on top of the fixed ones", async () => {
  const vary = { "fit.w": [1, 2], "stage": { plain: undefined, fitted: { refine: false, fit: { directions: 50 } } } };
  const combinations = combinationsOf(await factorsOf(vary), { fit: { growthSteps: 3 } });
  assert.deepEqual(combinations.length, 4);
  assert.deepEqual(combinations[3], {
    setting: { "fit.w": 2, "stage": "fitted" },
    method: MSD,
    options: { refine: false, fit: { growthSteps: 3, w: 2, directions: 50 } },
  });
});

Deno.test("what cannot be swept is refused before anything is built", async () => {
  await using bench = await smallBench(["one"]);
  const refusals: [object, Vary, RegExp][] = [
    [{}, { "fit.growthStep": [1] }, /unknown option fit\.growthStep/],
    [{}, { "fit.w": [1, -1] }, /w must be/],
    [{}, { "fit.w": [1, 1] }, /twice/],
    [{}, { "fit.w": [] }, /no values/],
    [{}, { fit: [1] }, /group of options/],
    [{}, { seed: [1, 2] }, /give seeds/],
    [{}, { energyTerm: [() => 0] }, /a name/],
    [{}, { energyTrem: { none: () => 0 } }, /no option of a build/],
    [{}, { method: ["qmatt"] }, /did you mean qmat/],
    [{ options: { paper: true } }, { method: ["msd"] }, /give msd-paper/],
    [{}, { method: ["msd-paper"], budget: [0] }, /budget must be/],
    [{ seed: 2 }, {}, /unknown option seed; did you mean seeds/],
    [{ again: "faild" }, {}, /did you mean failed/],
    [{ seeds: 0 }, {}, /seeds must be/],
    [{ shapes: ["none"] }, {}, /no such file, and no benchmark shape/],
    [{ shapes: ["one", `${bench.places.meshes}/one.obj`] }, {}, /two shapes are named one/],
    [{ measures: { eps: () => 0 } }, {}, /column named eps/],
  ];
  await Deno.writeTextFile(bench.places.manifests.field, "[]");
  for (const [options, vary, cause] of refusals) {
    await assert.rejects(
      async () => await runSweep({ shapes: ["one"], ...options }, await factorsOf(vary), bench.places),
      cause,
    );
  }
});

Deno.test("a module, an object and a folder are methods, which get the budget and no other option", async () => {
  await using bench = await smallBench(["one"]);
  await Deno.writeTextFile(`${bench.folder}/one.ma`, "1 0 0\nv 0 0 0 0.5\n");
  const mine = await bench.method("mine", "return { counts: { d: options.budget, c: Object.keys(options).length } };");
  const object = { name: "object", run: (_, { budget }) => ({ counts: { d: 2 * budget } }) };
  const vary = { method: [mine, object, `theirs=${bench.folder}`], budget: [7], refine: [true, false] };
  const shapes = [`${bench.places.meshes}/one.obj`];
  const { runs } = await runSweep({ shapes, jobs: 1 }, await factorsOf(vary), bench.places);
  const [first, , second, , third] = runs.rows.objects();
  assert.deepEqual([first, second, third].map(({ method, d }) => method + d), ["mine7", "object14", "theirs1"]);
  assert.deepEqual([first.c, first.warnings, third.keepsTopology, third.staysInside], [3, "", true, true]);
  assert.match(second.warnings, /cannot meet the budget of 7/);
  assert.deepEqual([...(await runs.build({ method: "theirs" })).skeleton.radii], [0.5]);
});

Deno.test("a function that answers one call in a thousand differently is another function", () => {
  let odd = -1;
  const functions = { term: (x: unknown) => x === odd ? 1 : 0 }, recorder = new Recorder(functions);
  for (let x = 1; x <= 1000; x++) recorder.call("term", x);
  assert.ok(answersAlike(functions, recorder.calls!));
  for (odd of [1, 2, 333, 1000]) assert.ok(!answersAlike(functions, recorder.calls!));
});

Deno.test("a mesh that is saved during a sweep is not cached under its old bytes", async () => {
  await using bench = await smallBench(["one"]);
  const path = `${bench.places.meshes}/one.obj`, onProgress = () => Deno.writeTextFileSync(path, objText(box(3)));
  await assert.rejects(
    runSweep({ shapes: [path], onProgress }, [], bench.places),
    /one\.obj: it changed during the run/,
  );
  assert.ok(!existsSync(bench.places.cache));
});

Deno.test("the user's folder comes before a benchmark shape of its name, unless it holds only results", async () => {
  await using bench = await smallBench([]);
  // Tests share the working folder, so this shape is named by a path.
  const torus = `${bench.folder}/torus`;
  await Deno.writeTextFile(bench.places.manifests.standard, JSON.stringify([{ name: torus }]));
  await Deno.writeTextFile(bench.places.manifests.field, "[]");
  const names = async (source) => (await resolveShapes([source], bench.places)).map(({ name }) => name);
  await writeResults(torus, "sweep", { "runs.csv": "" });
  assert.deepEqual(await names(torus), [torus]);
  await Deno.writeTextFile(`${torus}/mine.obj`, objText(box()));
  assert.deepEqual([await names(torus), await names(`benchmark:${torus}`)], [["mine"], [torus]]);
});

Deno.test("the time left allows for running jobs, and peak memory is read in either unit", () => {
  assert.deepEqual([secondsLeft([], [1], 5, 1), secondsLeft([8, 12], [4, 30], 5, 2), secondsLeft([10], [2], 0, 4)], [
    undefined,
    28,
    8,
  ]);
  assert.deepEqual([peakBytes(300e6, 100e6), peakBytes(300e6 / 1024, 100e6)], [300e6, 300e6]);
});
