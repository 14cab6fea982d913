/** A run cut into parts for several machines, and put together again. */
import { join } from "node:path";
import { FileError, OptionError } from "../base/errors.ts";
import { printable } from "../io/encoding.ts";
import { labelOf, readBytes, writeFiles } from "../io/files.ts";
import { checkWritable } from "../output/writable.ts";
import type { RunOptions } from "./options.ts";
import { type Places, sha256 } from "./places.ts";
import { writeReport } from "./report.ts";
import type { Scope } from "./results.ts";
import type { Entry } from "./row.ts";
import { entriesOf, type Finished, outsideResults, planRun } from "./run.ts";
import { fillSlots, slotsOf } from "./runner.ts";
import { RowStore } from "./store.ts";

const FORMAT = "msd benchmark shard 1";

interface Shard {
  format: typeof FORMAT;
  index: number;
  count: number;
  /** A hash of the keys of all the run's rows, in this shard or not. */
  run: string;
  scope: Scope;
  methods: string[];
  entries: Entry[];
}

/** Runs every n-th shape from the i-th on, for `part` = `i/n`, and returns the path of the shard's file. */
export async function runShard(part: string, options: RunOptions, places: Places): Promise<string> {
  const [index, count] = part.match(/^(\d{1,6})\/(\d{1,6})$/)?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count)) {
    throw new OptionError(`shard must be i/n with i from 1 to n, not ${printable(part, 60)}`);
  }
  const { settings, scope, shapes, chosen, store } = await planRun(options, places);
  const folder = outsideResults(settings.out ?? join("out", "benchmark", "shards"), places);
  const path = join(folder, `shard-${index}-of-${count}.json`);
  await checkWritable([path]);
  const all = await slotsOf(chosen, shapes, scope.seed, store);
  const slots = all.filter((_, i) => i % shapes.length % count === index - 1);
  await fillSlots(slots, "row", settings, store);
  const run = sha256(all.map(({ key }) => key).join()), methods = chosen.map(({ name }) => name);
  const shard: Shard = { format: FORMAT, index, count, run, scope, methods, entries: entriesOf(slots) };
  await writeFiles(new Map([[path, JSON.stringify(shard)]]));
  return path;
}

async function readShard(path: string): Promise<Shard> {
  const text = new TextDecoder().decode(await readBytes(path));
  try {
    const shard: Shard = JSON.parse(text);
    const isSound = shard.entries.every(({ row }) => /^[0-9a-f]{32}$/.test(row.key));
    if (shard.format === FORMAT && isSound && shard.scope.shapes.length > 0 && shard.methods.length > 0) return shard;
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
  }
  throw new FileError(`${labelOf(path)}: this is not a whole shard of the benchmark`);
}

function checkTogether(shards: Shard[], paths: string[]): void {
  const [{ run, count }] = shards, stranger = shards.findIndex((shard) => shard.run !== run || shard.count !== count);
  if (stranger >= 0) {
    throw new FileError(
      `${labelOf(paths[stranger])} and ${labelOf(paths[0])} are shards of different runs: ` +
        "their code, seed, methods, meshes or number of shards differ",
    );
  }
  const copies = Map.groupBy(shards, ({ index }) => index), indices = Array.from({ length: count }, (_, i) => i + 1);
  const faults = Object.entries({
    missing: indices.filter((index) => !copies.has(index)),
    repeated: indices.filter((index) => (copies.get(index)?.length ?? 0) > 1),
  }).filter(([, list]) => list.length > 0).map(([fault, list]) => `${fault}: ${printable(list.join(", "), 200)}`);
  if (faults.length > 0) throw new FileError(`cannot merge ${count} shards; ${faults.join("; ")}`);
}

/** Writes the report of a sharded run. Its rows join this machine's cache, so that a later run can reuse them. */
export async function mergeShards(paths: string[], out: string | undefined, places: Places): Promise<Finished> {
  const folder = outsideResults(out ?? join("out", "benchmark", "merged"), places), shards: Shard[] = [];
  for (const path of paths) shards.push(await readShard(path));
  checkTogether(shards, paths);
  const [{ scope, methods }] = shards, order = new Map(scope.shapes.map((name, i) => [name, i]));
  const place = ({ row }: Entry): number => methods.indexOf(row.method) * order.size + order.get(row.shape)!;
  const entries = shards.flatMap((shard) => shard.entries).sort((a, b) => place(a) - place(b));
  const store = new RowStore(places.cache), results = { ...scope, entries, gridRows: [] };
  for (const entry of entries) await store.put(entry);
  await writeReport(results, folder);
  return { results, folder, measured: 0 };
}
