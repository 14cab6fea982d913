import assert from "node:assert/strict";
import { namesIn, testInFolder } from "../cli/test_runs.ts";
import { readBytes, sparingInputs } from "../io/files.ts";
import { checkResults, RECORD, RESULTS, writeResults } from "./results_folder.ts";

const filesOf = (command, more = {}) => ({ ...Object.fromEntries(RESULTS[command].map((n) => [n, n])), ...more });
const COMMANDS = Object.keys(RESULTS);

testInFolder("a folder is its command's and no other's, with or without its record", async (root) => {
  for (const command of COMMANDS) {
    const folder = `${root}/${command}`;
    await writeResults(folder, command, filesOf(command));
    for (const hasRecord of [true, false]) {
      if (!hasRecord) await Deno.remove(`${folder}/${RECORD}`);
      await checkResults(folder, command);
      for (const other of COMMANDS.filter((other) => other !== command)) {
        await assert.rejects(checkResults(folder, other), new RegExp(`holds the results of msd ${command};`));
      }
    }
    for (const name of namesIn(folder)) await Deno.remove(`${folder}/${name}`);
    await writeResults(folder, "sweep", filesOf("sweep"));
  }
});

testInFolder("earlier results go as a set, but not notes, edited files or inputs", async (folder) => {
  await writeResults(
    folder,
    "baseline",
    filesOf("baseline", { "old": "a", "in/old": "a", "edited": "a", "read": "a" }),
  );
  for (const name of ["notes", "edited"]) await Deno.writeTextFile(`${folder}/${name}`, "mine");
  await sparingInputs([], async () => {
    await readBytes(`${folder}/read`);
    await writeResults(folder, "baseline", filesOf("baseline", { notes: undefined }));
  });
  assert.deepEqual(namesIn(folder), ["edited", "metrics.json", "notes", "read", "view.html"]);
  await assert.rejects(writeResults(folder, "baseline", { notes: "ours" }), /notes: cannot write: .* no result/);
  await writeResults(folder, "baseline", {});
  assert.deepEqual(namesIn(folder).map((name) => Deno.readTextFileSync(`${folder}/${name}`)), ["mine", "mine"]);
});

testInFolder("shards claim their folder", async (folder) => {
  await Deno.writeTextFile(`${folder}/shard-1-of-2.json`, JSON.stringify({ format: "msd sweep shard 1" }));
  await checkResults(folder, "sweep", ["shard-1-of-2.json", "runs.csv"]);
  await assert.rejects(checkResults(folder, "benchmark", ["shard-1-of-2.json"]), /results of msd sweep/);
});
