import assert from "node:assert/strict";
import { join } from "node:path";
import { testInFolder } from "../../cli/test_runs.ts";
import { writeFiles } from "../../io/files.ts";
import { writeResults } from "../../output/results_folder.ts";
import { stateOfMesh } from "../shapes/file_state.ts";
import { runBatch } from "./batch.ts";
import { inputsOf } from "./inputs.ts";

const write = (folder: string, files: Record<string, string>) =>
  writeFiles(new Map(Object.entries(files).map(([name, text]) => [join(folder, name), text])));

testInFolder("inputs are found at any depth, and get names that differ", async (folder) => {
  const files = "a/model.obj b/model.obj b/c/scan.nii.gz d/x.obj d/X.stl d/notes.txt d/.hidden.obj d/x.mtl".split(" ");
  await write(folder, Object.fromEntries(files.map((name) => [name, ""])));
  await writeResults(`${folder}/out/x`, "batch", { "skeleton.obj": "" });
  await Deno.symlink(folder, `${folder}/a/loop`, { type: "junction" });
  const found = (sources: string) => inputsOf(sources.split(" ").map((source) => join(folder, source)));
  const names = async (sources: string) => (await found(sources)).inputs.map(({ name }) => name).join(" ");
  assert.equal(await names("."), "a/model b/c/scan b/model d/X.stl d/x.obj");
  assert.equal(await names("b b/model.obj d/notes.txt"), "c/scan model notes");
  assert.equal(await names("a/model.obj b"), "a/model b/c/scan b/model");
  assert.deepEqual((await found("d")).passedOver, [join(folder, "d/notes.txt")]);
  await assert.rejects(found("out"), /found no mesh/);
  await assert.rejects(found("b e"), /e: no such file/);
});

testInFolder("what a batch cannot do is refused, and a data set's own index stays", async (folder) => {
  await write(folder, { "a.obj": "", "index.csv": "file,class\n" });
  await writeResults(`${folder}/built/a`, "build", { "skeleton.obj": "" });
  const refusals: [object, RegExp][] = [
    [{ out: folder }, /index\.csv: .*no result of msd batch/],
    [{ out: `${folder}/built` }, /holds the results of msd build/],
    [{ out: undefined }, /out must be/],
    [{ options: { energyTerm: () => 0 } }, /take no energyTerm/],
    [{ spacing: [1, 1] }, /spacing must/],
  ];
  for (const [options, cause] of refusals) {
    await assert.rejects(runBatch({ inputs: [folder], out: `${folder}/out`, ...options }), cause);
  }
  assert.equal(await Deno.readTextFile(`${folder}/index.csv`), "file,class\n");
});

testInFolder("a volume's hash covers the voxels that its header names", async (folder) => {
  const nrrd = "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 2 2\nencoding: raw\ndata file: v.raw\n";
  const meta = "NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\nElementDataFile = v.raw\n";
  const headers = { "v.nhdr": nrrd, "v.nrrd": nrrd, "v.mhd": meta, "v.mha": meta };
  for (const name of Object.keys(headers)) {
    const hashWith = async (voxels: string) => {
      await write(folder, { [name]: headers[name], "v.raw": voxels });
      return (await stateOfMesh(join(folder, name))).sha256;
    };
    assert.notEqual(await hashWith("00000000"), await hashWith("00000001"), name);
  }
});
