import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { FileError } from "../base/errors.ts";
import { namesIn, testInFolder } from "../cli/test_runs.ts";
import { writeNew } from "./write_new.ts";

testInFolder("saving replaces no file, follows no link, and gives each of two at once its own name", async (folder) => {
  await Deno.writeTextFile(join(folder, "a.msd"), "mine");
  await Deno.symlink(join(folder, "elsewhere"), join(folder, "a-2.msd"));
  const paths = await Promise.all([1, 2].map((byte) => writeNew(folder, "a", "msd", Uint8Array.of(byte))));
  assert.deepEqual(paths.map((path) => basename(path)).sort(), ["a-3.msd", "a-4.msd"]);
  assert.deepEqual(paths.map((path) => [...Deno.readFileSync(path)]), [[1], [2]]);
  assert.equal(await Deno.readTextFile(join(folder, "a.msd")), "mine");
  assert.deepEqual(namesIn(folder), ["a-2.msd", "a-3.msd", "a-4.msd", "a.msd"]);
  await assert.rejects(writeNew(join(folder, "a.msd"), "b", "msd", Uint8Array.of(1)), FileError);
});
