/** The benchmark cut into parts for several machines, and put together again. */
import { join } from "node:path";
import { writeFiles } from "../io/files.ts";
import { type Places, sha256 } from "../lab/places.ts";
import { partOf, type Shard, shardFile } from "../lab/running/shards.ts";
import { checkResults } from "../output/results_folder.ts";
import type { RunOptions } from "./options.ts";
import { writeReport } from "./report.ts";
import type { Scope } from "./results.ts";
import type { Entry } from "./row.ts";
import { entriesOf, type Finished, outsideResults, planRun } from "./run.ts";
import { fillSlots, slotsOf } from "./runner.ts";
import { RowStore } from "./store.ts";

const FORMAT = "msd benchmark shard 1";

export interface BenchmarkShard extends Shard {
  scope: Scope;
  methods: string[];
  entries: Entry[];
}

/** Runs every n-th shape from the i-th on, for `part` = `i/n`, and returns the path of the shard's file. */
export async function runShard(part: string, options: RunOptions, places: Places): Promise<string> {
  const { index, count } = partOf(part);
  const { settings, scope, shapes, chosen, store } = await planRun(options, places);
  const folder = outsideResults(settings.out ?? join("out", "benchmark", "shards"), places);
  const path = join(folder, shardFile({ index, count }));
  await checkResults(folder, "benchmark", [shardFile({ index, count })]);
  const all = await slotsOf(chosen, shapes, scope.seed, store);
  const slots = all.filter((_, i) => i % shapes.length % count === index - 1);
  await fillSlots(slots, "row", settings, store);
  const run = sha256(all.map(({ key }) => key).join()), methods = chosen.map(({ name }) => name);
  const shard: BenchmarkShard = { format: FORMAT, index, count, run, scope, methods, entries: entriesOf(slots) };
  await writeFiles(new Map([[path, JSON.stringify(shard)]]));
  return path;
}

export function isBenchmarkShard(shard: Shard): boolean {
  const { format, entries, scope, methods } = shard as BenchmarkShard;
  return format === FORMAT && entries.every(({ row }) => /^[0-9a-f]{32}$/.test(row.key)) && scope.shapes.length > 0 &&
    methods.length > 0;
}

/** Writes the report of a sharded run. Its rows join this machine's cache, so that a later run can reuse them. */
export async function mergeShards(
  shards: BenchmarkShard[],
  out: string | undefined,
  places: Places,
): Promise<Finished> {
  const folder = outsideResults(out ?? join("out", "benchmark", "merged"), places);
  const [{ scope, methods }] = shards, order = new Map(scope.shapes.map((name, i) => [name, i]));
  const place = ({ row }: Entry): number => methods.indexOf(row.method) * order.size + order.get(row.shape)!;
  const entries = shards.flatMap((shard) => shard.entries).sort((a, b) => place(a) - place(b));
  await checkResults(folder, "benchmark");
  const store = new RowStore(places.cache), results = { ...scope, entries, gridRows: [] };
  for (const entry of entries) await store.put(entry);
  await writeReport(results, folder);
  return { results, folder, measured: 0 };
}
