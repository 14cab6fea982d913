// Runs notebooks in the real Deno kernel. Needs nbconvert: deno test -A lib/cli/notebook_e2e.ts
import assert from "node:assert/strict";
import { relative } from "node:path";
import { MSD, namesIn, ROOT, run, succeed, testInFolder } from "./test_runs.ts";
import { checkedOutputs, notebookOf, notebooksIn } from "./test_notebooks.ts";

const imports = JSON.parse(Deno.readTextFileSync(`${ROOT}/deno.json`)).imports;

/** Runs a notebook as a user of the package would: in a folder of their own, with the public API alone. */
async function execute(folder: string, json: string) {
  const config = { links: [relative(folder, ROOT)], imports: { "@observablehq/plot": imports["@observablehq/plot"] } };
  await Deno.writeTextFile(`${folder}/deno.json`, JSON.stringify(config));
  await Deno.writeTextFile(`${folder}/a.ipynb`, json);
  await succeed([...MSD, "notebook", "--execute", "a.ipynb"], folder);
  return `${folder}/a.ipynb`;
}

/** What the figures in a notebook's text must show. */
const CLAIMS: Record<string, (text: string, folder: string) => void> = {
  "tour"(text, folder) {
    const [full, small] = Array.from(text.matchAll(/(\d+) elements, mean error ([\d.]+)%/g), ([, d, e]) => [+d, +e]);
    assert.ok(full[1] < 0.031 && small[0] <= 5 && small[0] < full[0] && small[1] > full[1], text);
    assert.match(text, /3674 triangles[^]*the same primitives: true/);
    assert.ok(namesIn(`${folder}/out`).includes("bunny.msd"));
  },
  "pipeline": (text) =>
    assert.match(text, /in the body -\d.*above the back \d[^]*searched +\d+ +[\d,]+ +(0\.00|[\d.]+e-\d\d)/),
  "your-mesh": (text) => assert.match(text, /filled 1 hole[^]*yes[^]*mine-compressed\.msd +\d,\d+\n/),
  "change-the-method"(text) {
    const [plain, short] = ["default", "price on length"].map((name) => +text.match(`${name} +\\d+ +([\\d.]+)`)![1]);
    assert.ok(short < plain / 2, text);
    assert.match(text, /our search +\d+ +[\d.]+ +(0\.0|[\d.]+e-\d\d)/);
  },
};

for (const name of notebooksIn("notebooks")) {
  testInFolder(`notebooks/${name} runs in a folder that links the checkout`, async (folder) => {
    const text = checkedOutputs(await execute(folder, Deno.readTextFileSync(`${ROOT}/notebooks/${name}.ipynb`)));
    CLAIMS[name]?.(text, folder);
  });
}

testInFolder("a long call shows one bar that advances, and a view comes with its still", async (folder) => {
  const path = await execute(
    folder,
    notebookOf(
      `import { buildDiagram, exampleMesh } from "msd";
      import { show } from "msd/view";
      Deno.env.delete("MSD_STILLS");
      const mesh = await exampleMesh(), sent = [], display = Deno.jupyter.display;
      Deno.jupyter.display = (bundle, options) => (sent.push(bundle["text/plain"]), display(bundle, options));`,
      `const { skeleton } = await buildDiagram(mesh, { budget: 5 });
      console.log(sent.join("; "));
      await show([skeleton, mesh, [{ name: "<b>" }]]);`,
    ),
  );
  const [bar, log, view, ...rest] = JSON.parse(Deno.readTextFileSync(path)).cells[1].outputs;
  assert.match(bar.data["text/html"].join(""), /^<progress value="1".* done, /);
  assert.match(log.text.join(""), /^\w+ \d+%, [\d.]+ s; .*done/);
  assert.deepEqual([view.data["text/html"].join("").match(/<iframe|<table|<b>/g), rest], [[
    "<iframe",
    "<iframe",
    "<table",
  ], []]);
  assert.ok(view.data["image/png"].length > 10_000);
});

testInFolder("a notebook that throws fails, and stays as it was", async (folder) => {
  const json = notebookOf("throw Error('no')");
  await Deno.writeTextFile(`${folder}/a.ipynb`, json);
  const { code, err } = await run([...MSD, "notebook", "--execute", "a.ipynb"], folder);
  assert.match(err, /msd: a\.ipynb: it did not run to its end/);
  assert.deepEqual([code, Deno.readTextFileSync(`${folder}/a.ipynb`)], [2, json]);
});
