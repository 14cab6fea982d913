import { perform } from "./test_commands.ts";
import assert from "node:assert/strict";
import { FIXTURE, testInFolder } from "./test_runs.ts";

testInFolder("compress --bytes writes a file of at most that size", async (folder) => {
  await perform(["compress", FIXTURE, "--bytes", "900", "--out", "./a"], folder);
  const { bytes, options, original } = JSON.parse(Deno.readTextFileSync(`${folder}/a/metrics.json`));
  assert.deepEqual([bytes, options], [Deno.statSync(`${folder}/a/diagram.msd`).size, { bytes: 900 }]);
  assert.ok(bytes > 800 && bytes <= 900 && original.areaEps1 < 0.2, `${bytes} ${original.areaEps1}`);
});
