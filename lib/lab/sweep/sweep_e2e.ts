// Real sweeps of small boxes.
import assert from "node:assert/strict";
import { fromCSV } from "arquero";
import { smallBench } from "../../benchmark/test_runs.ts";
import { assertRefusal, MSD, namesIn, run, succeed, testInFolder } from "../../cli/test_runs.ts";
import { countsOf } from "../../diagram/metrics.ts";
import { ball, box } from "../../geometry/test_shapes.ts";
import { saveMesh } from "../../io/files.ts";
import { buildDiagram } from "../../pipeline/build.ts";
import { factorsOf } from "./factors.ts";
import { runSweep } from "./sweep.ts";

Deno.test("a function with variables of its own gives the build that it gives directly, and is cached only while it holds", async () => {
  await using bench = await smallBench([]);
  let price = 1;
  const mesh = { ...box(3), name: "some/bar.obj" }, term = ({ radii }) => price * radii.length;
  const sweep = async (measures = {}) =>
    runSweep({ shapes: [mesh], threads: 1, measures }, await factorsOf({ energyTerm: { dear: term } }), bench.places);
  const first = await sweep(), direct = await buildDiagram(mesh, { energyTerm: term, threads: 1 });
  assert.deepEqual((await first.runs.build()).diagram.skeleton, direct.skeleton);

  const second = await sweep({ radii: ({ diagram }) => diagram.skeleton.radii.length });
  const { shape, energyTerm, radii, c } = second.runs.rows.object(0);
  assert.deepEqual([second.built, shape, energyTerm, radii, c], [
    0,
    "bar",
    "dear",
    countsOf(direct).v,
    countsOf(direct).c,
  ]);
  assert.match((await sweep({ wrong: ({ nothing }) => nothing.length })).warning!, /the measure wrong threw TypeError/);
  price = NaN;
  assert.match((await sweep()).warning!, /energyTerm must return a finite number/);
  price = 1;
  assert.equal((await sweep()).built, 0);
  price = 0;
  assert.equal((await sweep()).built, 1);
  assert.deepEqual((await first.runs.build()).diagram.skeleton, direct.skeleton);
});

Deno.test("a cancelled sweep resumes, and a build that ran out of time is tried again when given more", async () => {
  await using bench = await smallBench([]);
  const options = { shapes: [{ ...ball(1), name: "ball" }], seeds: 2, jobs: 1, threads: 1 },
    stop = new AbortController();
  const sweep = (more = {}) => runSweep({ ...options, ...more }, [], bench.places);
  assert.match((await sweep({ timeout: 0.01 })).warning!, /2 of 2 runs failed.*no result within 0\.01 s/);
  assert.equal((await sweep({ timeout: 0.01 })).built, 0);
  await assert.rejects(sweep({ signal: stop.signal, onNote: () => stop.abort() }), /abort/i);
  assert.deepEqual([(await sweep()).built, (await sweep()).built], [1, 0]);
});

testInFolder("the command records a failure and goes on, and its shards merge to the same files", async (folder) => {
  await saveMesh(`${folder}/in/ball.obj`, ball(1));
  await Deno.writeTextFile(`${folder}/in/bad.obj`, "v 0 0 0");
  const words = [
    ...MSD,
    "sweep",
    "in/ball.obj",
    "in/bad.obj",
    "--vary",
    "directions=40,80",
    "--vary",
    "refine=false",
    "--threads",
    "1",
  ];
  const env = { MSD_CACHE: "" };
  for (const part of ["1/3", "2/3", "3/3"]) await succeed([...words, "--shard", part, "--out", "shards"], folder, env);
  await succeed([...MSD, "merge", "shards", "--out", "merged"], folder);
  const { code, out, err } = await run([...words, "--out", "whole"], folder, env);
  assert.deepEqual(
    [code, /0 built now, 4 from the cache/.test(out), /2 of 4 runs failed/.test(err)],
    [0, true, true],
    out + err,
  );
  assert.ok(namesIn(folder).includes(".msd-cache") && namesIn(`${folder}/whole`).includes("eps.pdf"));
  for (const name of namesIn(`${folder}/whole`)) {
    assert.deepEqual(Deno.readFileSync(`${folder}/merged/${name}`), Deno.readFileSync(`${folder}/whole/${name}`), name);
  }
  const rows = fromCSV(Deno.readTextFileSync(`${folder}/whole/runs.csv`)).objects();
  assert.deepEqual(rows.map((row) => `${row.shape} ${row.directions} ${row.status}`), [
    "ball 40 ok",
    "ball 80 ok",
    "bad 40 failed",
    "bad 80 failed",
  ]);
  assert.ok(rows[1].c > rows[0].c);
  await assertRefusal(
    [...words, "--vary", "steps=1", "--out", "x"],
    folder,
    /cannot vary steps; there are .*growth-steps/,
  );
  await assertRefusal([...words, "--vary", "w=1,x", "--out", "x"], folder, /w must be a number/);
});
