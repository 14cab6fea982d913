import { dirname, join } from "node:path";
import { labelOf } from "../io/files.ts";
import type { BatchRow } from "../lab/batch/index_file.ts";
import { defaultPlaces } from "../lab/places.ts";
import { joinShards } from "../lab/running/shards.ts";
import { printReport } from "./benchmark.ts";
import type { Command } from "./command.ts";
import { FIGURE_FLAGS, figureOptions, printSummary } from "./sweep.ts";

export const merge: Command = {
  summary:
    "Write the report of a sweep, a batch or a benchmark that was run in shards, from their files or their folder.",
  operands: ["SHARDS..."],
  flags: {
    out: {
      value: "DIR",
      help: "Folder for the report (default out/sweep/merged, out/benchmark/merged, or the batch's own)",
    },
    ...FIGURE_FLAGS,
  },
  async run(invocation): Promise<void> {
    const { operands, text } = invocation, out = text("out"), figures = figureOptions(invocation);
    const { command, about, rows } = await joinShards(operands);
    if (command === "benchmark") {
      const { reportShards } = await import("../benchmark/run.ts");
      return await printReport(await reportShards({ about, rows }, out, defaultPlaces()));
    }
    if (command === "batch") {
      const { INDEX, writeIndex } = await import("../lab/batch/index_file.ts");
      const folder = out ?? ((await Deno.stat(operands[0])).isDirectory ? operands[0] : dirname(operands[0]));
      await writeIndex(folder, rows as BatchRow[]);
      return console.log(labelOf(`Wrote ${join(folder, INDEX)}`));
    }
    const { Sweep } = await import("../lab/sweep/sweep_runs.ts");
    const runs = new Sweep(rows, about as string[]);
    await printSummary(runs);
    await runs.save(out ?? join("out", "sweep", "merged"), figures);
  },
};
