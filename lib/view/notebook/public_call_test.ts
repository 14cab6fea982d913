import assert from "node:assert/strict";
import { join } from "node:path";
import * as msd from "msd";
import { runsOf } from "msd/lab";
import { testInFolder } from "../../cli/test_runs.ts";
import { box } from "../../geometry/test_shapes.ts";
import { tableOfRows } from "../plots/rows.ts";
import { inCodeWords } from "./wording.ts";

const DIAGRAM = join(import.meta.dirname!, "../../diagram/test_version3.msd");

Deno.test("results log as a line, and stay plain data", async () => {
  const mesh = await msd.toSolid(box(), "box"), diagram = await msd.loadDiagram(DIAGRAM);
  const { d, c } = msd.countsOf(diagram);
  assert.equal(Deno.inspect(mesh), "mesh box: 8 vertices, 12 triangles");
  assert.match(Deno.inspect({ ...diagram }), /skeleton: skeleton: \d+ elements? [^]*primitive v0: \d+ directions/);
  assert.match(Deno.inspect(diagram).replaceAll(",", ""), new RegExp(`^diagram: ${d} elem.* ${c} parameters$`));
  for (const result of [mesh, diagram]) assert.deepEqual(structuredClone(result), result);
  const holed = await msd.toSolid({ ...mesh, triangles: mesh.triangles.slice(3) }, "box", { repair: true });
  assert.ok(holed.repairs.length > 0 && Deno.inspect(holed).includes(holed.repairs[0]));
});

Deno.test("runs, their tables and their figures log as a line", () => {
  const runs = runsOf([{ shape: "a", w: 1, d: 2 }, { shape: "a", w: 2, d: 3 }], ["w"]);
  assert.deepEqual([runs, runs.summary(), runs.curve("d")].map((result) => Deno.inspect(result)), [
    "2 runs of 1 shape, by w",
    "table: 2 rows of w, runs, d",
    "figure: Elements against w",
  ]);
});

Deno.test("an error that is only rounding shows as 0, and any other small number as it is", () => {
  const mesh = box(), errors = msd.measure(mesh, { ...mesh, positions: mesh.positions.map((x) => x + 1e-12) });
  assert.ok(errors.hausdorff > 0);
  assert.match(Deno.inspect(errors), /hausdorff: 0\s/);
  assert.deepEqual(tableOfRows("", [{ eps: 9.8e-18, volume: 9.8e-18 }]).rows, [["0", "9.8e-18"]]);
});

testInFolder("messages name options and calls, and leave a file's name alone", async (folder) => {
  const mesh = box(), path = join(folder, "a --repair.obj");
  await msd.saveMesh(path, { ...mesh, triangles: mesh.triangles.slice(18) });
  await assert.rejects(msd.loadMesh(path), /a --repair\.obj: .*\{ repair: true \}/);
  await assert.rejects(msd.loadMesh("no/such.obj"), ({ message }) => message.endsWith(` in ${join(Deno.cwd(), "no")}`));
  await assert.rejects(msd.loadMesh(DIAGRAM), /read it with loadDiagram$/);
  assert.equal(
    inCodeWords("with --label N, --above X or --below X; --spacing X,Y,Z gives; --above is for volumes"),
    "with { label: N }, { above: X } or { below: X }; { spacing: [X, Y, Z] } gives; above is for volumes",
  );
  await assert.rejects(msd.loadDiagram(path), /with loadMesh$/);
});
