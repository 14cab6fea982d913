import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { OptionError } from "../base/errors.ts";
import type { Method } from "../baselines/method.ts";
import { namesIn } from "../cli/test_runs.ts";
import { box } from "../geometry/test_shapes.ts";
import { saveMesh } from "../io/files.ts";
import type { RunOptions } from "./options.ts";
import { planOf, run } from "./run.ts";
import { COPY, fill, rowsFromCsv, smallBench } from "./test_runs.ts";

Deno.test("a method of one's own is scored, against a mesh that it cannot change", async () => {
  await using bench = await smallBench();
  const larger: Method = {
    name: "larger",
    run(mesh) {
      mesh.positions.set(mesh.positions.map((x) => 1.2 * x));
      return Promise.resolve({ counts: { d: 3 }, reconstruction: mesh, seconds: { grow: 1 } });
    },
  };
  const out = join(bench.folder, "out"), { results } = await run({ methods: [larger], quick: true, out }, bench.places);
  const [row, ...others] = rowsFromCsv(await Deno.readTextFile(join(out, "shapes.csv")));
  assert.deepEqual([row.method, row.shape, row.d, row["seconds.grow"], others], ["larger", "one", 3, 1, []]);
  assert.ok(Math.abs(row.eps1! - 10) < 1e-9);
  assert.equal(row.eps, results.rows[0].eps);
  assert.equal((await fill(bench, { methods: [larger], quick: true })).measured, 1);
});

Deno.test("a row that was killed from outside fails, and is run again the next time", async () => {
  await using bench = await smallBench(["one"]);
  const methods = [await bench.method("killed", `Deno.kill(Deno.pid, "SIGKILL"); for (;;);`)];
  assert.match((await fill(bench, { methods })).rows[0].failure!, /its process ended with SIGKILL/);
  assert.equal((await fill(bench, { methods })).measured, 1);
});

Deno.test("a row is not kept if its code changed while it ran", async () => {
  await using bench = await smallBench(["one"]);
  const edits = await bench.method("edits", `Deno.writeTextFileSync(import.meta.filename, ""); ${COPY}`);
  await assert.rejects(fill(bench, { methods: [edits] }), /the code of edits changed during the run/);
  assert.ok(!existsSync(bench.places.cache));
});

Deno.test("a folder of .ma files is a method, whose rows follow the files", async () => {
  await using bench = await smallBench();
  const options = { methods: ["theirs"], ma: { theirs: bench.folder } }, path = join(bench.folder, "one.ma");
  await Deno.writeTextFile(path, "1 0 0\nv 0 0 0 0.5\n");
  const { rows: [one, two] } = await fill(bench, options);
  assert.deepEqual([one.d, one.c, one.time, two.failure], [
    1,
    4,
    undefined,
    "FileError: two.ma: cannot read: no such file",
  ]);
  assert.ok(Math.abs(one.eps1! - 50 * (Math.sqrt(3) - 1)) < 0.5);
  await Deno.writeTextFile(path, "damaged");
  assert.equal((await fill(bench, options)).measured, 1);
});

Deno.test("bad options are refused before anything runs", async () => {
  await using bench = await smallBench();
  const named = (name: string): Method => ({ name, run: () => Promise.resolve({ counts: {} }) });
  const refused = [
    ...[["nope"], [], [named("mat")], [named("../up")], [named("a"), named("a")]].map((methods) => ({ methods })),
    ...[{ shapes: ["nope"] }, { quick: true, shapes: ["two"] }, { quick: true, data: bench.folder }],
    ...[{ jobs: 0 }, { threads: 1.5 }, { seed: -1 }, { timeout: 0 }, { again: "some" }, { shard: "1/2" }],
  ];
  for (const options of refused) await assert.rejects(planOf(options as RunOptions, bench.places), OptionError);
  await assert.rejects(planOf({ data: bench.folder }, bench.places), /holds no \.obj/);
  await saveMesh(join(bench.places.meshes, "one.ply"), box());
  await assert.rejects(planOf({ data: bench.places.meshes }, bench.places), /two meshes are named one/);
});

Deno.test("kept files are replaced without the user's notes, and a mesh that changes is not cached", async () => {
  await using bench = await smallBench(["one"]);
  const data = bench.places.meshes, keep = join(bench.folder, "keep"), home = join(keep, "mine", "one");
  const mine = (run): RunOptions => ({ data, keep, methods: [{ name: "mine", run }] });
  await fill(bench, mine((mesh) => ({ counts: {}, reconstruction: mesh })));
  await Deno.writeTextFile(join(home, "notes.txt"), "mine");
  await fill(bench, mine(() => ({ counts: {} })));
  assert.deepEqual(namesIn(home), ["notes.txt", "row.json"]);
  await fill(bench, mine(() => Promise.reject("no")));
  assert.deepEqual(namesIn(home), ["notes.txt"]);
  const saves = mine(() => saveMesh(join(data, "one.obj"), box(3)).then(() => ({ counts: {} })));
  await assert.rejects(fill(bench, saves), /one\.obj: it changed during the run/);
  await assert.rejects(planOf({ quik: true } as RunOptions, bench.places), /did you mean quick/);
});
