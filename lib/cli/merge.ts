import { join } from "node:path";
import type { BenchmarkShard } from "../benchmark/shards.ts";
import { defaultPlaces } from "../lab/places.ts";
import { readShards, type Shard } from "../lab/running/shards.ts";
import { printReport } from "./benchmark.ts";
import type { Command } from "./command.ts";
import { FIGURE_FLAGS, figureOptions, printSummary } from "./sweep.ts";

export const merge: Command = {
  summary: "Write the report of a sweep or a benchmark that was run in shards, from their files or their folder.",
  operands: ["SHARDS..."],
  flags: {
    out: { value: "DIR", help: "Folder for the report (default out/sweep/merged, or out/benchmark/merged)" },
    ...FIGURE_FLAGS,
  },
  async run(invocation): Promise<void> {
    const { isBenchmarkShard, mergeShards } = await import("../benchmark/shards.ts");
    const { isSweepShard, joinShards } = await import("../lab/sweep/sweep_runs.ts");
    const out = invocation.text("out"), figures = figureOptions(invocation);
    const shards = await readShards<Shard>(
      invocation.operands,
      (shard) => isSweepShard(shard) || isBenchmarkShard(shard),
    );
    if (!shards.every(isSweepShard)) {
      return await printReport(await mergeShards(shards as BenchmarkShard[], out, defaultPlaces()));
    }
    const runs = joinShards(shards);
    await printSummary(runs);
    await runs.save(out ?? join("out", "sweep", "merged"), figures);
  },
};
