import { dirname, join } from "node:path";
import type { BenchmarkShard } from "../benchmark/shards.ts";
import { labelOf } from "../io/files.ts";
import { defaultPlaces } from "../lab/places.ts";
import { joinedRows, readShards, type Shard } from "../lab/running/shards.ts";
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
    const { isBenchmarkShard, mergeShards } = await import("../benchmark/shards.ts");
    const { isSweepShard, joinShards } = await import("../lab/sweep/sweep_runs.ts");
    const { INDEX, isBatchShard, writeIndex } = await import("../lab/batch/index_file.ts");
    const out = invocation.text("out"), figures = figureOptions(invocation);
    const shards = await readShards<Shard>(
      invocation.operands,
      (shard) => isSweepShard(shard) || isBatchShard(shard) || isBenchmarkShard(shard),
    );
    if (shards.every(isBatchShard)) {
      const [first] = invocation.operands,
        folder = out ?? ((await Deno.stat(first)).isDirectory ? first : dirname(first));
      await writeIndex(folder, joinedRows(shards));
      return console.log(labelOf(`Wrote ${join(folder, INDEX)}`));
    }
    if (!shards.every(isSweepShard)) {
      return await printReport(await mergeShards(shards as BenchmarkShard[], out, defaultPlaces()));
    }
    const runs = joinShards(shards);
    await printSummary(runs);
    await runs.save(out ?? join("out", "sweep", "merged"), figures);
  },
};
