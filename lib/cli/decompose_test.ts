import { assertRefuses, perform } from "./test_commands.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { chair, CHAIR_SKELETON } from "../applications/decomposition/test_parts.ts";
import { ball } from "../geometry/test_shapes.ts";
import { saveMesh, saveSkeleton } from "../io/files.ts";
import { namesIn, testInFolder } from "./test_runs.ts";

testInFolder("decompose labels the file's own triangles, also those that repair drops", async (folder) => {
  const { positions, triangles } = await chair(),
    read = (name: string) => Deno.readTextFileSync(join(folder, "o", name));
  await saveMesh(join(folder, "chair.obj"), {
    positions,
    triangles: Uint32Array.of(...triangles.slice(-3), ...triangles),
  });
  await saveSkeleton(join(folder, "chair.ma"), CHAIR_SKELETON);
  const words = ["decompose", "./chair.obj", "--medial", "./chair.ma", "--threads", "1"];
  assert.match((await perform([...words, "--out", "./o"], folder)).out, /^6 parts from 8 branches\n/);
  const rule = ["--no-join-sheets", "--no-join-links", "--min-share", "0", "--out", "./r"];
  assert.match((await perform([...words, ...rule], folder)).out, /^8 parts from 8 /);
  assert.deepEqual(namesIn(join(folder, "o")), ["element_labels.csv", "face_labels.csv", "parts.obj", "view.html"]);
  assert.deepEqual(read("parts.obj").match(/^o .*/gm), [0, 1, 2, 3, 4, 5].map((i) => `o part${i}`));
  assert.match(read("element_labels.csv"), /^element,part\nv0,0\n[^]*\ne0_8,1\n/);
  const labels = read("face_labels.csv").trim().split("\n").slice(1).map((row) => +row.split(",")[1]);
  assert.deepEqual([labels.length, labels[0]], [triangles.length / 3 + 1, labels.at(-1)]);
  for (let t = 0; t < triangles.length / 3; t++) {
    if (positions[3 * triangles[3 * t] + 1] > 1) assert.equal(labels[t + 1], 1);
  }
});

testInFolder("decompose builds a diagram when given none, and refuses what it cannot use", async (folder) => {
  await saveMesh(join(folder, "parts.obj"), ball(2));
  const words = ["decompose", "./parts.obj"];
  assert.match((await perform([...words, "--threads", "1", "--out", "./o"], folder)).out, /^1 part from 1 /);
  assert.ok(namesIn(join(folder, "o")).includes("diagram.msd"));
  await assertRefuses([...words, "--out", "./"], folder, /it is an input/);
  await assertRefuses([...words, "--min-share", "5", "--out", "./p"], folder, /from 0 to 1/);
  assert.deepEqual(namesIn(folder), ["o", "parts.obj"]);
});
