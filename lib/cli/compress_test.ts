import { assertRefuses, perform } from "./test_commands.ts";
import assert from "node:assert/strict";
import { loadDiagram } from "../diagram/storage.ts";
import { BUILD_FILES, FIXTURE, namesIn, testInFolder } from "./test_runs.ts";

testInFolder("compress writes a build's files, from the .msd file alone", async (folder) => {
  const input = FIXTURE.replace("version1", "version3");
  const { out } = await perform(["compress", input, "--level", "low", "--out", "./low"], folder);
  assert.match(out, /parameters, .* bytes\nmean distance/);
  assert.deepEqual(namesIn(`${folder}/low`), BUILD_FILES.filter((name) => !name.endsWith(".csv")));
  const { v, e, f, d, c, bytes } = JSON.parse(Deno.readTextFileSync(`${folder}/low/metrics.json`));
  assert.deepEqual([c, bytes], [50 * v + 42 * e + 120 * f, Deno.statSync(`${folder}/low/diagram.msd`).size]);
  assert.equal((await loadDiagram(`${folder}/low/diagram.msd`)).primitives.length, d);
});

testInFolder("compress never replaces its input, and refuses bad flags", async (folder) => {
  await Deno.copyFile(FIXTURE, `${folder}/diagram.msd`);
  await Deno.symlink(".", `${folder}/here`);
  const compress = ["compress", "./diagram.msd", "--out"];
  await assertRefuses([...compress, "./here"], folder, /diagram\.msd: cannot write: it is an input/);
  await assertRefuses([...compress, "./a", "--level", "best"], folder, /high, medium or low/);
  await assertRefuses([...compress, "./a", "--budget", "9"], folder, /too small/);
  await assertRefuses([...compress, "./a", "--bytes", "900", "--level", "low"], folder, /bytes or a level, not both/);
  assert.deepEqual(namesIn(folder), ["diagram.msd", "here"]);
});
