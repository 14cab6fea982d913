import { assertRefuses } from "./test_commands.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { loadDiagram } from "../diagram/storage.ts";
import type { Opening } from "../editor/protocol.ts";
import { ball, mapped } from "../geometry/test_shapes.ts";
import { saveMesh } from "../io/files.ts";
import { unpackDrawing } from "../view/payload.ts";
import { FIXTURE, MSD, namesIn, start, testInFolder } from "./test_runs.ts";

testInFolder("edit prints its address, saves into --out and nowhere else, and ends at Ctrl-C", async (folder) => {
  await saveMesh(join(folder, "ball.obj"), ball(2));
  await using child = start([...MSD, "edit", "ball.obj", "--port", "0", "--out", "saved"], folder);
  const out = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  const [, address, query] = /^Open (http:\/\/127\.0\.0\.1:\d+\/)(\S+) /.exec((await out.read()).value!)!;
  const { id, first } = unpackDrawing<Opening>(await (await fetch(`${address}opening${query}`)).text());
  assert.deepEqual(namesIn(folder), ["ball.obj"]);

  const body = JSON.stringify({ draft: { ...first, points: [[0, 0, 0.1]] }, format: "msd", name: "../other" });
  const headers = { "content-type": "application/json" };
  await (await fetch(`${address}calls/${id}/save`, { method: "POST", headers, body })).text();
  assert.deepEqual([namesIn(folder), namesIn(join(folder, "saved"))], [["ball.obj", "saved"], ["ball.msd"]]);
  assert.deepEqual([...(await loadDiagram(join(folder, "saved/ball.msd"))).skeleton.positions], [0, 0, 0.1]);

  child.kill("SIGINT");
  assert.equal((await child.status).code, 0);
  await Promise.all([out.cancel(), child.stderr.cancel()]);
});

testInFolder("edit refuses a bad port, a bad folder and another mesh's diagram", async (folder) => {
  await saveMesh(join(folder, "far.obj"), mapped(ball(1), ([x, y, z]) => [x + 100, y, z]));
  const edit = ["edit", "./far.obj", "--port"];
  await assertRefuses([...edit, "70000"], folder, /port must be a whole number from 0 to 65535/);
  await assertRefuses([...edit, "0", "--out", "./far.obj"], folder, /cannot write/);
  await assertRefuses([...edit, "0", "--diagram", FIXTURE], folder, /version1\.msd: the diagram is not of this mesh/);
});
