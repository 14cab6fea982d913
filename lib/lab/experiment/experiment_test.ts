import assert from "node:assert/strict";
import * as Plot from "@observablehq/plot";
import { assertRefusal, MSD, namesIn, ROOT, run, succeed, testInFolder } from "../../cli/test_runs.ts";
import { notebookOf } from "../../cli/test_notebooks.ts";
import { Experiment } from "./experiment.ts";
import { writeGallery } from "./gallery.ts";
import { programOf } from "./notebook_code.ts";

async function record(out, quick, name) {
  const lab = new Experiment("trial-run", "A trial", quick, out), log = console.log;
  console.log = () => {};
  try {
    await lab.table(name, "Table", [{ a: 1 }]);
    await lab.table(name, "Table", [{ a: 2 }]);
    await lab.plot(name, { title: "Curve", plot: { marks: [Plot.dot([[1, 2]])] } });
    const finding = { measured: "It is 0.5.", threshold: "above 1", verdict: "disagrees", figure: name } as const;
    await lab.finding({ claim: "a | b", published: "2", ...finding });
    await lab.finding({ claim: "An aim", isOurs: true, ...finding });
    await lab.close();
  } finally {
    console.log = log;
  }
}

testInFolder("a run replaces the files of the run before, and no others", async (folder) => {
  const out = `${folder}/trial-run`;
  await record(out, false, "old");
  await Deno.writeTextFile(`${out}/mine.csv`, "");
  await record(out, false, "new");
  assert.deepEqual(namesIn(out), ["README.md", "experiment.json", "mine.csv", "new.csv", "new.png", "new.svg"]);
  assert.equal(Deno.readTextFileSync(`${out}/new.csv`).trim(), "a\n2");
  assert.equal(Deno.readTextFileSync(`${out}/README.md`).match(/## Table/g).length, 1);
  assert.ok(await writeGallery(folder) && await writeGallery(folder));
  assert.match(
    Deno.readTextFileSync(`${folder}/README.md`),
    /\| a \\\| b \| 2 \| It is 0\.5\. \| above 1 \| \*\*disagrees\*\* \|\n\n## [^|]*!\[Curve\]\(trial-run\/new\.png\)\n$/,
  );
});

testInFolder("full results and other people's pages are never replaced", async (folder) => {
  await record(`${folder}/full`, false, "a");
  await assert.rejects(record(`${folder}/full`, true, "b"), /never replaces full results/);
  await Deno.writeTextFile(`${folder}/README.md`, "mine");
  await assert.rejects(record(folder, false, "a"), /README\.md: cannot write: the file there is no result/);
  assert.deepEqual([await writeGallery(folder), Deno.readTextFileSync(`${folder}/README.md`)], [false, "mine"]);
  const quick = [...MSD, "experiment", "refinement", "--quick", "--out", `${ROOT}/results`];
  await assertRefusal(quick, folder, /never replaces full results/);
  await assertRefusal(
    [...MSD, "experiment", "nothing"],
    folder,
    /no experiment is named nothing; there are .*refinement/,
  );
});

const RUN = [Deno.execPath(), "run", "-qA", "--config", `${ROOT}/deno.json`];

testInFolder("a trial is measured again only when its arguments or its sources change", async (folder) => {
  await Deno.writeTextFile(
    `${folder}/main.ts`,
    `import { trial } from ${JSON.stringify(import.meta.resolve("../running/trial.ts"))};
    import { factor } from "./factor.ts";
    const scaled = trial(import.meta.url, "scaled", (xs) => (console.log("measured"), xs.map((x) => factor * x)));
    for (const x of [1, 2, 1]) console.log(...await scaled(Float64Array.of(x)));`,
  );
  const lines = async (factor) => {
    await Deno.writeTextFile(`${folder}/factor.ts`, `export const factor = ${factor};`);
    return (await succeed([...RUN, "main.ts"], folder, { MSD_CACHE: folder })).trim().split("\n").join();
  };
  assert.equal(await lines(2), "measured,2,measured,4,2");
  assert.equal(await lines(2), "2,4,2");
  assert.equal(await lines(3), "measured,3,measured,6,3");
});

testInFolder("a notebook runs as a program from another folder, and bad input ends it in one line", async (folder) => {
  const sources = [
    'import { x } from "./x.ts";\nimport { loadMesh } from "msd";',
    "console.log(x);",
    'await loadMesh("no.obj");',
  ];
  const cells = [
    { cell_type: "markdown", source: "not code" },
    ...sources.map((source) => ({ cell_type: "code", source })),
  ];
  await Deno.mkdir(`${folder}/in`);
  await Deno.writeTextFile(`${folder}/in/x.ts`, "export const x = 7;");
  await Deno.writeTextFile(`${folder}/in/a.ipynb`, JSON.stringify({ cells }));
  await Deno.writeTextFile(`${folder}/a.ts`, await programOf(`${folder}/in/a.ipynb`));
  assert.deepEqual(await run([...RUN, "a.ts"], folder), {
    code: 2,
    out: "7\n",
    err: `msd: no.obj: cannot read: no such file in ${await Deno.realPath(folder)}\n`,
  });
});

testInFolder("a notebook has its own import map, linked to msd or not, and any quotes", async (folder) => {
  await Deno.mkdir(`${folder}/mine`);
  await Deno.writeTextFile(`${folder}/mine/x.ts`, "export const x = 7;");
  const cells = [
    `import { x } from 'mine/x.ts'\nimport'./mine/x.ts'\nimport { loadMesh } from 'msd'`,
    `[x, (await import('./mine/x.ts')).x, typeof loadMesh, 'from "./a"'].forEach((each) => console.log("%s", each))`,
  ];
  await Deno.writeTextFile(`${folder}/a.ipynb`, notebookOf(...cells));
  for (const link of [{}, { links: [ROOT], nodeModulesDir: "none" }]) {
    await Deno.writeTextFile(`${folder}/deno.json`, JSON.stringify({ ...link, imports: { "mine/": "./mine/" } }));
    assert.equal(await succeed([...MSD, "experiment", "a.ipynb"], folder), '7\n7\nfunction\nfrom "./a"\n');
  }
});
