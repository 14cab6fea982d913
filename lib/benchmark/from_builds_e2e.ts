import assert from "node:assert/strict";
import { join } from "node:path";
import { namesIn } from "../cli/test_runs.ts";
import { DIAGRAM_FILES } from "../output/results_folder.ts";
import { run } from "./run.ts";
import { rowsFromCsv, smallBench } from "./test_runs.ts";

Deno.test("a row of msd has every key of the kept build's metrics.json, and a picture", async () => {
  await using bench = await smallBench(["one"]);
  const out = join(bench.folder, "out"), keep = join(bench.folder, "keep");
  await run({ methods: ["msd"], threads: 1, out, keep }, bench.places);
  const [row] = rowsFromCsv(await Deno.readTextFile(join(out, "shapes.csv")));
  const { options, warnings, input, seconds, ...figures } = JSON.parse(
    await Deno.readTextFile(join(keep, "msd", "one", "metrics.json")),
  );
  for (const [key, value] of Object.entries(figures)) assert.equal(row[key], value, key);
  for (const [key, value] of Object.entries(seconds)) assert.equal(row[`seconds.${key}`], value, key);
  assert.deepEqual(JSON.parse(String(row.options)), options);
  assert.deepEqual([row["input.triangles"], row.warnings ?? ""], [input.triangles, warnings.join("; ")]);
  assert.deepEqual(namesIn(join(keep, "msd", "one")), [...DIAGRAM_FILES, "metrics.json", "row.json"].sort());
  assert.deepEqual([...(await Deno.readFile(join(out, "gallery", "one.png"))).subarray(1, 4)], [0x50, 0x4e, 0x47]);
});
