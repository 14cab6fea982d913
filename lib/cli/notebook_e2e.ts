// Runs notebooks in the real Deno kernel. Needs nbconvert: deno test -A lib/cli/notebook_e2e.ts
import assert from "node:assert/strict";
import { relative } from "node:path";
import { decode } from "fast-png";
import { MSD, ROOT, run, succeed, testInFolder } from "./test_runs.ts";

interface Cell {
  cell_type: string;
  source: string[];
  outputs: { output_type: string; text?: string[]; data?: Record<string, string> }[];
}

const TOUR = `${ROOT}/notebooks/tour.ipynb`;

function checkTour(path: string) {
  const json = Deno.readTextFileSync(path);
  assert.ok(json.length < 1e6 && !json.includes(`${ROOT}/`) && !json.includes("file://"));
  const cells = (JSON.parse(json).cells as Cell[]).filter((cell) => cell.cell_type === "code");
  for (const { source, outputs } of cells) {
    const code = source.join(""), shown = outputs.flatMap(({ data }) => data ? [data] : []);
    assert.ok(outputs.every((output) => output.output_type !== "error"));
    assert.equal(outputs.some((output) => output.text), code.includes("console."), code);
    assert.equal(shown.length, code.split("await show(").length - 1, code);
    for (const data of shown) {
      assert.deepEqual(Object.keys(data), ["image/png"]);
      const pixels = decode(Uint8Array.fromBase64(data["image/png"])).data as Uint8Array;
      assert.ok(pixels.filter((value) => value < 250).length > 0.005 * pixels.length, code);
    }
  }
  const text = cells.flatMap(({ outputs }) => outputs.flatMap((output) => output.text ?? [])).join("");
  assert.match(text, /3674 triangles[^]*medial[^]*search[^]*refine/);
  const [full, small] = Array.from(text.matchAll(/(\d+) elements, mean error ([\d.]+)%/g), ([, d, e]) => [+d, +e]);
  assert.ok(full[1] < 0.031 && small[0] <= 5 && small[0] < full[0] && small[1] > full[1], text);
  assert.match(text, /the same primitives: true/);
}

Deno.test("the committed tour holds its outputs, as stills", () => checkTour(TOUR));

testInFolder("the tour runs in a folder that links the checkout", async (folder) => {
  await Deno.writeTextFile(`${folder}/deno.json`, JSON.stringify({ links: [relative(folder, ROOT)] }));
  await Deno.copyFile(TOUR, `${folder}/tour.ipynb`);
  await succeed([...MSD, "notebook", "--execute", "tour.ipynb"], folder);
  checkTour(`${folder}/tour.ipynb`);
  assert.ok(Deno.statSync(`${folder}/out/bunny.msd`).isFile);
});

testInFolder("a notebook that throws fails, and stays as it was", async (folder) => {
  const cell = { cell_type: "code", execution_count: null, metadata: {}, outputs: [], source: "throw Error('no')" };
  const json = JSON.stringify({ cells: [cell], metadata: {}, nbformat: 4, nbformat_minor: 4 });
  await Deno.writeTextFile(`${folder}/a.ipynb`, json);
  const { code, err } = await run([...MSD, "notebook", "--execute", "a.ipynb"], folder);
  assert.match(err, /msd: a\.ipynb: it did not run to its end/);
  assert.deepEqual([code, Deno.readTextFileSync(`${folder}/a.ipynb`)], [2, json]);
});
