import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { OptionError } from "../base/errors.ts";
import type { Method } from "../baselines/method.ts";
import { ball, box, mapped } from "../geometry/test_shapes.ts";
import { scale } from "../geometry/vector.ts";
import { saveMesh } from "../io/files.ts";
import { point2SkeletonFiles } from "../io/read_point2skeleton.ts";
import { sha256 } from "../lab/places.ts";
import { Cache } from "../lab/running/cache.ts";
import type { RunOptions } from "./options.ts";
import { planOf, run } from "./run.ts";
import { COPY, fill, smallBench } from "./test_runs.ts";

Deno.test("an error, a crash, a hang and a bad result each fail one row, and name no folder", async () => {
  await using bench = await smallBench(["one"]);
  const methods = [
    await bench.method("throws", "throw new Error(`lost ${import.meta.filename}`);"),
    await bench.method("crashes", `process.abort();`),
    await bench.method("nonsense", "return { counts: { d: NaN } };"),
    await bench.method("copies", COPY),
  ];
  const { rows } = await fill(bench, { methods, jobs: 2 });
  assert.deepEqual(rows.map(({ status }) => status), ["failed", "failed", "failed", "ok"]);
  assert.equal(rows[0].failure, "Error: lost throws.ts");
  assert.match(rows[1].failure!, /its process ended with/);
  assert.match(rows[2].failure!, /d is NaN/);
  assert.ok(rows[3].peakMemory! > 0 && rows[3].eps! < 1e-9 && rows[3].jobs === 2);
  assert.equal((await fill(bench, { methods })).measured, 0);
  assert.equal((await fill(bench, { methods: methods.slice(2), again: "failed" })).measured, 1);

  const waits: Method = { name: "waits", run: () => new Promise(() => {}) };
  const hung = await fill(bench, { methods: [await bench.method("loops", "for (;;);"), waits], timeout: 0.5 });
  assert.deepEqual(hung.rows.map(({ failure }) => failure), Array(2).fill("no result within 0.5 s"));
});

Deno.test("a cancelled run resumes, and other code, options or bytes are measured again", async () => {
  await using bench = await smallBench();
  const data = bench.places.meshes, methods = [await bench.method("copies", COPY)], stop = new AbortController();
  await assert.rejects(
    fill(bench, { data, methods, jobs: 1, signal: stop.signal, onNote: () => stop.abort() }),
    /abort/i,
  );
  const measured = async (more: RunOptions) => (await fill(bench, { data, methods, ...more })).measured;
  assert.equal(await measured({}), 1);
  assert.equal(await measured({}), 0);
  await saveMesh(join(data, "two.obj"), box(5));
  assert.equal(await measured({}), 1);
  const shapes = ["one"], keep = join(bench.folder, "keep");
  for (const options of [{ seed: 2 }, { threads: 200 }, { keep }]) {
    assert.deepEqual([await measured({ shapes, ...options }), await measured({ shapes, ...options })], [1, 0]);
  }
  assert.ok(existsSync(join(keep, "copies", "one", "reconstruction.obj")));
  await Deno.writeTextFile(methods[0], `export default { name: "copies", run() { throw new Error("edited"); } };`);
  assert.equal(await measured({ shapes, keep }), 1);
  assert.ok(!existsSync(join(keep, "copies", "one")));
});

Deno.test("only the whole table reaches the committed results, and it can be made in steps", async () => {
  await using bench = await smallBench();
  const { places } = bench, { runs } = await planOf({}, places), out = places.results;
  const put = ({ key }: typeof runs[0]) =>
    new Cache(places.cache).put(key, { failure: "made up", calls: [], conditions: {} });
  for (const run of runs.slice(0, -1)) await put(run);
  const methods = [runs[0].method.name], mine = await bench.method("mine", COPY);
  await assert.rejects(run({ methods, out }, places), /only the whole table/);
  await put(runs.at(-1)!);
  for (
    const part of [{ quick: true }, { shapes: ["two"] }, { seed: 2 }, { data: places.meshes }, { methods: [mine] }]
  ) {
    await assert.rejects(run({ ...part, out }, places), /only the whole table/);
  }
  assert.ok(!existsSync(out));

  const first = await run({ methods }, places), csv = await Deno.readTextFile(join(out, "shapes.csv"));
  assert.deepEqual([first.folder, first.results.rows.length], [out, runs.length]);
  await Deno.remove(places.meshes, { recursive: true });
  assert.equal((await run({}, places)).measured, 0);
  assert.equal(await Deno.readTextFile(join(out, "shapes.csv")), csv);
});

Deno.test("Point2Skeleton's three files stand in for a .ma file", async () => {
  await using bench = await smallBench(["one"]);
  const options = { methods: ["theirs"], ma: { theirs: bench.folder } }, stem = join(bench.folder, "one");
  for (const path of point2SkeletonFiles(stem).slice(0, 2)) await Deno.writeTextFile(path, "v 0 0 0\n");
  assert.match((await fill(bench, options)).rows[0].failure!, /one_sphere\.obj: cannot read/);
  await saveMesh(`${stem}_sphere.obj`, mapped(ball(1), (p) => scale(p, 0.5)));
  const { rows: [{ d, c, failure }] } = await fill(bench, options);
  assert.deepEqual([d, c, failure], [1, 4, undefined]);
});

Deno.test("the field set has its own manifest, whose shapes are repaired where it says", async () => {
  await using bench = await smallBench(["one"]);
  const { positions, triangles } = box(), path = join(bench.places.meshes, "open.obj");
  await saveMesh(path, { positions, triangles: triangles.subarray(6) });
  const entry = { ...bench.entries[0], file: "open.obj", sha256: sha256(await Deno.readFile(path)) };
  const entries = [{ ...entry, name: "repaired", repair: true }, { ...entry, name: "left", repair: false }];
  await Deno.writeTextFile(bench.places.manifests.field, JSON.stringify(entries));
  const options: RunOptions = {
    set: "field",
    methods: [await bench.method("copy", COPY)],
    out: join(bench.folder, "out"),
  };
  const { results } = await run(options, bench.places);
  assert.deepEqual([results.dataSet, ...results.rows.map(({ status }) => status)], ["field", "ok", "failed"]);
  for (const wrong of [{ quick: true }, { data: "meshes" }, { set: "meadow" }, { out: bench.places.results }]) {
    await assert.rejects(run({ ...options, ...wrong } as RunOptions, bench.places), OptionError);
  }
});
