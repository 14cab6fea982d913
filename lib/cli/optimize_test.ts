import { assertRefuses, perform } from "./test_commands.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { assertNear, BRACKET } from "../applications/optimization/test_problems.ts";
import { loadDiagram } from "../diagram/storage.ts";
import { shells } from "../geometry/mesh.ts";
import { loadMesh } from "../io/files.ts";
import { namesIn, testInFolder } from "./test_runs.ts";

testInFolder("optimize writes a closed shape, its diagram and its figures", async (folder) => {
  await Deno.writeTextFile(join(folder, "bracket.json"), JSON.stringify(BRACKET));
  const { out, err } = await perform(["optimize", "./bracket.json", "--out", "./o", "--steps", "6"], folder);
  assert.match(out, /^compliance [\d.]+ to [\d.]+ in 6 steps, not converged$/m);
  assert.match(err, /has not converged in 6 steps/);

  const at = (name: string) => join(folder, "o", name);
  const names = ["diagram.msd", "history.csv", "metrics.json", "primitives.obj", "shape.obj", "skeleton.obj"];
  assert.deepEqual(namesIn(at("")), [...names, "view.html"]);
  const metrics = JSON.parse(await Deno.readTextFile(at("metrics.json"))),
    pieces = shells(await loadMesh(at("shape.obj")));
  assert.deepEqual([pieces.map(({ genus }) => genus), metrics.betti, metrics.steps], [[1], [1, 1, 0], 6]);
  assertNear(pieces[0].volume, metrics.meshVolume * 20 * 14 * 4, 1e-6);
  assert.equal((await loadDiagram(at("diagram.msd"))).primitives.length, 6);
  const [header, first, ...rest] = (await Deno.readTextFile(at("history.csv"))).trim().split("\n");
  assert.deepEqual([header, rest.length], ["step,compliance,volume", 6]);
  assert.ok(metrics.compliance < +first.split(",")[1]);
});

testInFolder("optimize refuses bad problems and flags, and writes nothing", async (folder) => {
  const cases: [string, string, string[], RegExp][] = [
    ["p.json", "{\n grid", [], /p\.json: it is not JSON/],
    ["p.json", "null", [], /p\.json: the problem must be an object/],
    ["p.json", JSON.stringify({ ...BRACKET, volume: "a\nlot" }), [], /p\.json: volume must be a number/],
    ["p.json", JSON.stringify(BRACKET), ["--descent", "newton"], /^descent must be l-bfgs or gradient/],
    ["metrics.json", JSON.stringify(BRACKET), [], /it is an input/],
  ];
  for (const [name, text, flags, message] of cases) {
    await Deno.writeTextFile(join(folder, name), text);
    await assertRefuses(["optimize", `./${name}`, "--out", "./", ...flags], folder, message);
  }
  assert.deepEqual(namesIn(folder), ["metrics.json", "p.json"]);
});
