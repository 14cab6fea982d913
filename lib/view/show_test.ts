import assert from "node:assert/strict";
import * as Plot from "@observablehq/plot";
import { from } from "arquero";
import { renderPicture } from "./picture.ts";
import { csvOfRows } from "./plots/rows.ts";
import { show } from "./show.ts";
import { paddle, pixelsWhere } from "./test_scenes.ts";

const { input, skeleton, primitives } = paddle();
const cells = {
  axis: skeleton,
  sites: Uint32Array.of(0, 1),
  cells: Int32Array.from(skeleton.radii, (_, v) => Math.min(v, 1)),
};

async function printed(...args) {
  const lines = [], log = console.log;
  console.log = (line) => lines.push(line);
  await show(...args).finally(() => console.log = log);
  return lines.join("\n");
}

Deno.test("show knows each kind of subject", async () => {
  assert.equal(await printed(input), "mesh: input");
  assert.equal(await printed(input, { input }), "mesh: input, reconstruction, error");
  assert.equal(await printed(skeleton, { input }), "skeleton: input, skeleton, envelope");
  assert.equal(await printed(skeleton, { layer: "medialAxis" }), "medial axis: medialAxis");
  assert.equal(await printed(cells), "Voronoi cells: cells");
  assert.match(await printed(primitives[0]), /^primitive v0: primitives; directions \d+$/);
  assert.equal(await printed({ parts: [input, input] }), "2 parts: parts");
  assert.equal(await printed({ title: "A plot", plot: { marks: [Plot.dot([[1, 2]])] } }), "A plot");
  const rows = [{ shape: "a", eps: 0.12345, kept: true }, { shape: "b", d: 12000 }];
  for (const table of [rows, from(rows, ["shape", "eps", "kept", "d"])]) {
    assert.match(
      await printed(table, { title: "T" }),
      /^T\n +shape +eps +kept +d\n +a +0\.123 +yes +–\n +b +– +– +12,000\n$/,
    );
  }
  assert.match(await printed(Array.from({ length: 300 }, (_, i) => ({ i }))), /first 200 of 300 rows/);
});

Deno.test("a list is shown side by side, with options for all or for each", async () => {
  assert.equal(
    await printed([skeleton, cells], { input, title: ["a", "b"] }),
    "a: input, skeleton, envelope\nb: input, cells",
  );
  assert.match(await printed([skeleton, [{ d: 3 }]]), /^skeleton: skeleton, envelope\n\n +d\n +3/);
  await assert.rejects(show([input, input], { title: ["a"] }), /title lists 1 values for 2/);
  for (const wrong of [undefined, 3, "mesh.obj", [input, 3], { a: 1 }, Promise.resolve(input)]) {
    await assert.rejects(show(wrong), /show takes a mesh/);
  }
});

Deno.test("cells and parts are drawn in their colours, as seen from the given side", () => {
  const isBlue = (r, _g, b) => b > r + 30, isRed = (r, _g, b) => r > b + 30;
  const png = renderPicture({ title: "", cells });
  assert.ok(pixelsWhere(png, isBlue).length > 100 && pixelsWhere(png, isRed).length > 100);
  const behind = { ...input, positions: input.positions.map((x, i) => i % 3 === 2 ? x - 0.2 : x) };
  const parts = [{ ...input, name: "near", colour: [0, 0, 255] }, { ...behind, name: "far", colour: [255, 0, 0] }];
  const [front, back] = [1, -1].map((z) => {
    const picture = renderPicture({ title: "", parts, view: { front: [0, 0, z], up: [0, 1, 0] } });
    return pixelsWhere(picture, isBlue).length - pixelsWhere(picture, isRed).length;
  });
  assert.ok(front > 0 && back < 0);
});

Deno.test("a CSV has every column of any row, at full precision", () => {
  assert.equal(csvOfRows([{ a: 1 / 3 }, { a: 2, b: "x,y" }]).trim(), `a,b\n${1 / 3},\n2,"x,y"`);
});
