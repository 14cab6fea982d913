// Runs each experiment quickly, in the real Deno kernel. Needs nbconvert: deno test -A lib/cli/experiment_e2e.ts
import assert from "node:assert/strict";
import { checkedOutputs, notebooksIn } from "./test_notebooks.ts";
import { MSD, namesIn, ROOT, succeed, testInFolder } from "./test_runs.ts";

// The benchmark's quick set needs other people's meshes.
for (const name of notebooksIn("experiments").filter((name) => name !== "benchmark")) {
  testInFolder(`experiments/${name} runs quickly with no mesh to read`, async (folder) => {
    // The copy must be one folder below the root, for its imports.
    await Deno.mkdir(`${ROOT}/out`, { recursive: true });
    const copy = await Deno.makeTempFile({ dir: `${ROOT}/out`, suffix: ".ipynb" });
    const env = { MSD_CACHE: `${folder}/cache`, MSD_DATA: `${folder}/none` };
    try {
      const notebook = await Deno.readTextFile(`${ROOT}/experiments/${name}.ipynb`);
      await Deno.writeTextFile(copy, notebook.replaceAll("./helpers/", "../experiments/helpers/"));
      await succeed([...MSD, "notebook", "--execute", copy], folder, {
        ...env,
        MSD_QUICK: "1",
        MSD_OUT: `${folder}/kernel`,
      });
      const text = checkedOutputs(copy);
      assert.match(text, /Verdict/);
      assert.doesNotMatch(text, /NaN|undefined|Infinity/);
    } finally {
      await Deno.remove(copy);
    }
    const files = namesIn(`${folder}/kernel`);
    // Shape generation has tables and pictures, but nothing to plot.
    const kinds = [".csv", ".png", ...name === "shape-generation" ? [] : [".svg"]];
    for (const kind of kinds) assert.ok(files.some((file) => file.endsWith(kind)), kind);
    if (name !== "energy-terms") return;
    await succeed([...MSD, "experiment", name, "--quick", "--out", "plain"], folder, { ...env, PATH: "" });
    assert.deepEqual([namesIn(`${folder}/plain`), namesIn(`${folder}/plain/${name}`)], [["README.md", name], files]);
    assert.equal(...["kernel", `plain/${name}`].map((run) => Deno.readTextFileSync(`${folder}/${run}/runs.csv`)));
  });
}
