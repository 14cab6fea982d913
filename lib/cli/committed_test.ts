import assert from "node:assert/strict";
import { readRecord } from "../lab/experiment/record.ts";
import { checkedOutputs, notebooksIn } from "./test_notebooks.ts";
import { namesIn, ROOT } from "./test_runs.ts";

Deno.test("every committed notebook holds its outputs, as stills", () => {
  for (const folder of ["notebooks", "experiments"]) {
    for (const name of notebooksIn(folder)) checkedOutputs(`${ROOT}/${folder}/${name}.ipynb`);
  }
});

Deno.test("every experiment has full results, and a place in the gallery", async () => {
  const gallery = Deno.readTextFileSync(`${ROOT}/results/README.md`);
  for (const name of notebooksIn("experiments").filter((name) => name !== "benchmark")) {
    const { quick, files } = await readRecord(`${ROOT}/results/${name}`);
    assert.deepEqual([quick, namesIn(`${ROOT}/results/${name}`)], [
      false,
      [...files, "README.md", "experiment.json"].sort(),
    ]);
    assert.ok(gallery.includes(`(${name}/README.md)`), name);
  }
});
