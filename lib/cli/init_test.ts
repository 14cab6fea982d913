import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { resolve } from "node:path";
import { assertRefusal, MSD, namesIn, ROOT, succeed, testInFolder } from "./test_runs.ts";

testInFolder("init adds to a folder's settings, even in UTF-16, and replaces nothing", async (folder) => {
  await Deno.writeFile(
    `${folder}/deno.json`,
    Buffer.from('\ufeff{ "imports": { "arquero": "mine" }, "lock": false }', "utf16le"),
  );
  await Deno.writeTextFile(`${folder}/example.ts`, "mine");
  for (const _ of [1, 2]) await succeed([...MSD, "init"], folder);
  const { links, imports, lock, nodeModulesDir } = JSON.parse(Deno.readTextFileSync(`${folder}/deno.json`));
  assert.deepEqual([links.map((link) => resolve(folder, link)), imports.arquero, lock, nodeModulesDir], [
    [ROOT],
    "mine",
    false,
    "none",
  ]);
  assert.deepEqual(namesIn(folder), [".gitignore", "deno.json", "example.ipynb", "example.ts"]);
  assert.equal(Deno.readTextFileSync(`${folder}/example.ts`), "mine");
  await Deno.writeTextFile(`${folder}/deno.json`, "{ // a comment\n}");
  await assertRefusal([...MSD, "init"], folder, /not plain JSON settings; add "links"/);
});

testInFolder("notebook passes on to Jupyter the words that are not its own", async (folder) => {
  await Deno.writeTextFile(`${folder}/jupyter`, '#!/bin/sh\necho "$@"\n', { mode: 0o755 });
  const words = ["--port", "9999", "--allow-root", "--ServerApp.token=a b", "tour.ipynb"];
  assert.equal(await succeed([...MSD, "notebook", ...words], folder, { PATH: folder }), `lab ${words.join(" ")}\n`);
});
