// Runs notebooks in the real Deno kernel. Needs nbconvert: deno test -A lib/cli/notebook_e2e.ts
import assert from "node:assert/strict";
import { checkedOutputs, notebookOf, notebooksIn } from "./test_notebooks.ts";
import { MSD, namesIn, ROOT, run, succeed, testInFolder } from "./test_runs.ts";

/** Runs a notebook as a user of the package would: in a folder of their own, with the public API alone. */
async function execute(folder: string, json: string) {
  await succeed([...MSD, "init"], folder);
  await Deno.writeTextFile(`${folder}/a.ipynb`, json);
  await succeed([...MSD, "notebook", "--execute", "a.ipynb"], folder);
  return `${folder}/a.ipynb`;
}

/** Runs every cell, as Jupyter does even after one has failed. */
async function inKernel(folder: string, cells: object[]) {
  await Deno.writeTextFile(`${folder}/cells.json`, JSON.stringify(cells));
  // The Python that has Jupyter is the one that its command names.
  const jupyter = (await succeed(["which", "jupyter"], folder)).trim();
  const python = Deno.readTextFileSync(jupyter).match(/^#!\s*(.*)/)![1].split(" ");
  return JSON.parse(
    await succeed([...python, `${ROOT}/lib/cli/test_kernel.py`, Deno.execPath(), "cells.json"], folder),
  );
}

/** What the figures in a notebook's text must show. */
const CLAIMS: Record<string, (text: string, folder: string) => void> = {
  "tour"(text, folder) {
    const [full, small] = Array.from(text.matchAll(/(\d+) elements, mean error ([\d.]+)%/g), ([, d, e]) => [+d, +e]);
    assert.ok(full[1] < 0.031 && small[0] <= 5 && small[0] < full[0] && small[1] > full[1], text);
    assert.match(text, /3,674 triangles[^]*the same primitives: true/);
    assert.ok(namesIn(`${folder}/out`).includes("bunny.msd"));
  },
  "pipeline": (text) => assert.match(text, /in the body -\d.*above the back \d[^]*searched +\d+ +[\d,]+ +0(\.00|\n)/),
  "your-mesh": (text) => assert.match(text, /filled 1 hole[^]*yes[^]*holed-bunny-compressed\.msd +[\d,]+\n/),
  "your-ablation"(text, folder) {
    assert.match(text, /fewer elements +0\.\d+ \(/);
    assert.ok(namesIn(`${folder}/out/price`).includes("d.pdf"));
  },
  "centrelines"(text) {
    const [, radius, along] = text.match(/narrowest radius ([\d.]+) mm, ([\d.]+) mm along/)!;
    assert.ok(Math.abs(+radius - 0.8) < 0.08 && +along > 10 && +along < 32, text);
  },
  "change-the-method"(text) {
    const [plain, short] = ["default", "price on length"].map((name) => +text.match(`${name} +\\d+ +([\\d.]+)`)![1]);
    assert.ok(short < plain / 2, text);
    assert.match(text, /our search +\d+ +[\d.]+ +0(\.0|\n)/);
  },
};

for (const name of notebooksIn("notebooks")) {
  testInFolder(`notebooks/${name} runs in a folder that links the checkout`, async (folder) => {
    const text = checkedOutputs(await execute(folder, Deno.readTextFileSync(`${ROOT}/notebooks/${name}.ipynb`)));
    assert.doesNotMatch(text, /\de-\d/);
    CLAIMS[name]?.(text, folder);
  });
}

testInFolder(
  "a long call shows one bar that advances and then goes, and a view comes with its still",
  async (folder) => {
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
    assert.deepEqual(bar.data, {});
    assert.match(log.text.join(""), /^\w+ \d+%, [\d.]+ s; /);
    assert.deepEqual([view.data["text/html"].join("").match(/<iframe|<table|<b>/g), rest], [[
      "<iframe",
      "<iframe",
      "<table",
    ], []]);
    assert.ok(view.data["image/png"].length > 10_000);
    const page = await succeed([
      "jupyter",
      "nbconvert",
      "--to=html",
      "--template=basic",
      "--sanitize-html",
      "--stdout",
      path,
    ], folder);
    assert.deepEqual(page.match(/<iframe|<img [^>]*src="data:image\/png/g).map((tag) => tag.slice(0, 4)), [
      "<img",
      "<img",
    ]);
  },
);

testInFolder(
  "Stop ends a build, a loop, work that never yields and a sweep, and the kernel keeps its variables",
  async (folder) => {
    await succeed([...MSD, "init"], folder);
    const endless = [
      `await buildDiagram(mesh, { search: "greedy", fit: { directions: 5000 } });`,
      `console.log("looping"); for (;;) { measure(mesh, mesh); await toSolid(mesh, "again"); }`,
      `console.log("measuring"); await new Promise((done) => setTimeout(done, 50)); for (;;) measure(mesh, larger);`,
      `await sweep({ shapes: [mesh], seeds: 1000, vary: { energyTerm: { none: () => 0 } } });`,
    ];
    const cells = [
      { code: `import { buildDiagram, exampleMesh, measure, toSolid } from "msd"; import { sweep } from "msd/lab";` },
      { code: "const mesh = await exampleMesh(), kept = 42;" },
      { code: "const larger = { ...mesh, positions: mesh.positions.map((x) => 1.01 * x) };" },
      ...endless.map((code) => ({ code, stopAfter: 0.5 })),
      { code: `measure(mesh, larger); await toSolid(mesh, "again"); if (kept !== 42) throw Error("lost");` },
    ];
    const replies = await inKernel(folder, cells);
    assert.deepEqual(replies.map(({ status }) => status), ["ok", "ok", "ok", "error", "error", "error", "error", "ok"]);
    for (const { messages } of replies.slice(3, 7)) assert.match(JSON.stringify(messages), /stopped/);
    assert.match(replies[6].messages.at(-1).evalue, /^stopped with \d+ of 1,?000 builds kept/);
    const bars = replies[6].messages.filter(({ data }) => data);
    // On a busy machine, looking through the cache lasts long enough to come first.
    assert.match(bars[0].data["text/plain"], /^(build 0|check \d+)\/1000/);
    assert.deepEqual([bars.filter(({ type }) => type === "display_data").length, bars.at(-1).data], [1, {}]);
  },
);

const TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
const PRELUDE = `import * as msd from "msd"; import { runsOf } from "msd/lab";
  const mesh = await msd.loadMesh("a.obj"), runs = runsOf([{ w: 1, eps: 1e-17 }, { w: 2, eps: 3 }], ["w"]);`;

/** Runs each list of cells as Run All does, with a pause before the next. Gives the messages of each cell. */
async function queues(folder: string, ...lists: (string | object)[][]) {
  await succeed([...MSD, "init"], folder);
  await Deno.writeTextFile(`${folder}/a.obj`, TETRAHEDRON);
  const cells = [[PRELUDE], ...lists].flatMap((list) =>
    list.map((cell, i) => ({ ...typeof cell === "string" ? { code: cell } : cell, queued: i > 0 }))
  );
  return (await inKernel(folder, cells)).slice(1).map(({ messages }) => messages);
}

testInFolder("nothing queued behind an error or Stop is saved, and the user's next cell works", async (folder) => {
  const pause = "await new Promise((done) => setTimeout(done, 600));";
  const stale = [`await msd.saveMesh("stale.obj", mesh);`, `await runs.save("stale");`];
  const messages = await queues(
    folder,
    [`await msd.loadMesh("typo.obj");`, pause, ...stale],
    [{ code: `console.log("waiting"); ${pause}`, stopAfter: 0.1 }, ...stale],
    ["0;", "const = ;", "0;", ...stale],
    [`await msd.saveMesh("fresh.obj", mesh);`, "await msd.toSolid(mesh, 'a', 300);"],
  );
  const errors = messages.flat().flatMap(({ traceback }) => traceback?.join("\n") ?? []);
  assert.equal(errors.shift(), `FileError: typo.obj: cannot read: no such file in ${await Deno.realPath(folder)}`);
  assert.match(errors.pop(), /^OptionError: the options must be .* not 300$/);
  assert.deepEqual(
    errors.map((error) => error.match(/^AbortError: not run, .* (\w+)$/)[1]),
    ["failed", "failed", "stopped", "stopped", "error", "error"],
  );
  assert.deepEqual(namesIn(folder).filter((name) => /stale|fresh/.test(name)), ["fresh.obj"]);
});

testInFolder("a cell's value is shown as a view, table or plot, and other data as before", async (folder) => {
  const values = ["mesh", "[mesh, { ...mesh }]", "runs", "runs.summary()", `runs.curve("eps")`, "({ marks: [1] })"];
  const outputs = (await queues(folder, values)).map((messages) => messages.map(({ data }) => data));
  const drawn = outputs.map((shown) => shown.at(-2))
    .map((data) =>
      data && (data["text/html"]?.match(/<iframe|<table/)[0] ?? Object.keys(data).find((type) => type === "image/png"))
    );
  assert.deepEqual(drawn, ["<iframe", "<iframe", "<table", "<table", "image/png", undefined]);
  assert.equal(outputs[0].at(-1)["text/plain"], "mesh a.obj: 4 vertices, 4 triangles");
});

testInFolder("a notebook that throws fails, and stays as it was", async (folder) => {
  const json = notebookOf("throw Error('no')");
  await Deno.writeTextFile(`${folder}/a.ipynb`, json);
  const { code, err } = await run([...MSD, "notebook", "--execute", "a.ipynb"], folder);
  assert.match(err, /msd: a\.ipynb: it did not run to its end/);
  assert.deepEqual([code, Deno.readTextFileSync(`${folder}/a.ipynb`)], [2, json]);
});

testInFolder("an experiment with a failed or stopped cell records nothing, and says so", async (folder) => {
  await succeed([...MSD, "init"], folder);
  const open = `import { openExperiment } from "msd/lab"; const lab = await openExperiment("a", "A");`;
  const close = { code: "await lab.close();" }, other = { code: `await lab.data("other", [{ a: 2 }]);` };
  const caught = `try { JSON.parse("{"); } catch (error) { if (!(error instanceof Error)) throw error; }`;
  const runs = [
    [{ code: open }, { code: caught }, { code: `await lab.data("whole", [{ a: 1 }]);` }],
    [{ code: open }, other, { code: "nothing.here" }],
    [{ code: `${open} await Promise.reject("no");` }, other],
    [{ code: open }, { code: "const = ;" }, other],
    [{ code: open }, other, { code: "const = ;" }],
    [{ code: open }, { code: `for (;;) await lab.table("t", "T", [{ a: 1 }]);`, stopAfter: 0.1 }],
    [{ code: open }, { code: `await Deno.stat("results/a/whole.csv"); await lab.data("again", [{ a: 1 }]);` }],
  ];
  const cells = runs.flatMap((cells) => [...cells, close]), replies = await inKernel(folder, cells);
  const said = replies.filter((_, i) => cells[i] === close)
    .map(({ messages }) => JSON.stringify(messages).match(/Wrote|nothing was recorded/)?.[0]);
  assert.deepEqual(said, ["Wrote", ...Array(5).fill("nothing was recorded"), "Wrote"]);
  assert.deepEqual(namesIn(`${folder}/results/a`), ["README.md", "again.csv", "experiment.json"]);
});
