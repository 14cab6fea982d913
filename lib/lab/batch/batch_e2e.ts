import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { unzipSync } from "fflate";
import { parse } from "npyjs";
import { MSD, namesIn, succeed, testInFolder } from "../../cli/test_runs.ts";
import { box } from "../../geometry/test_shapes.ts";
import { saveMesh } from "../../io/files.ts";
import { objText } from "../../io/test_files.ts";
import { runSweep } from "../sweep/sweep.ts";
import { defaultPlaces } from "../places.ts";
import { runBatch } from "./batch.ts";

testInFolder("a batch records failures, resumes, and its shards merge to the same index", async (folder) => {
  await saveMesh(`${folder}/in/a/model.obj`, box(3));
  await saveMesh(`${folder}/in/b/model.obj`, box(2));
  await Deno.writeTextFile(`${folder}/in/a/model.obj`, `${objText(box(3))}\nv 9 9 9\n`);
  await Deno.writeTextFile(`${folder}/in/a/bad.obj`, "v 0 0 0");
  const out = `${folder}/out`,
    batch = (more = {}) => runBatch({ inputs: [`${folder}/in`], out, skeletonOnly: true, jobs: 1, ...more });
  const { rows } = await batch(), index = Deno.readTextFileSync(`${out}/index.csv`);
  assert.deepEqual(rows.map(({ shape, status }) => `${shape} ${status}`), ["a/bad failed", "a/model ok", "b/model ok"]);
  assert.deepEqual(namesIn(`${out}/a/model`), ["metrics.json", "skeleton.npz", "skeleton.obj"]);
  const arrays = unzipSync(Deno.readFileSync(`${out}/a/model/skeleton.npz`));
  const array = (name: string) => parse(arrays[`${name}.npy`].slice().buffer), { v, e, f, d } = rows[1];
  assert.deepEqual(["positions", "edges", "faces"].map((name) => array(name).shape), [[v, 3], [e, 2], [f, 3]]);
  const elements = [...array("vertex_elements").data as Int32Array];
  assert.equal(elements.pop(), -1);
  assert.ok(elements.length === box(3).positions.length / 3 && elements.every((i) => i >= 0 && i < Number(d)));

  await Deno.remove(`${out}/index.csv`);
  for (const shard of ["1/2", "2/2"]) assert.equal((await batch({ shard })).built, 0);
  await succeed([...MSD, "merge", "out"], folder);
  assert.equal(Deno.readTextFileSync(`${out}/index.csv`), index);

  await Deno.remove(`${out}/a/model/skeleton.npz`);
  await Deno.writeTextFile(`${folder}/in/b/model.obj`, "");
  assert.equal((await batch()).built, 2);
  assert.deepEqual([existsSync(`${out}/a/model/skeleton.npz`), existsSync(`${out}/b/model`)], [true, false]);
  assert.equal((await batch({ again: "failed" })).built, 2);
});

testInFolder("a sweep finds the volumes in a folder, and their options are part of its key", async (folder) => {
  const header = "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 2 2\nencoding: ascii\n\n";
  await Deno.writeTextFile(`${folder}/labels.nrrd`, `${header}1 1 1 1 2 2 2 2\n`);
  const places = { ...defaultPlaces(), cache: `${folder}/cache` };
  for (const label of [7, 8]) {
    const { built, warning } = await runSweep({ shapes: [folder], label }, [], places);
    assert.equal(built, 1);
    assert.match(warning!, /labels\.nrrd: no voxel is inside/);
  }
});
