/** A run cut into parts for several machines, and put together again. */
import { join } from "node:path";
import * as v from "valibot";
import { FileError, OptionError } from "../../base/errors.ts";
import { whole } from "../../base/schema.ts";
import { printable } from "../../io/encoding.ts";
import { labelOf, readBytes, writeFiles } from "../../io/files.ts";
import { checkResults, SHARD_NAME } from "../../output/results_folder.ts";

/** The `index`-th of `count`, from 1. */
export interface Part {
  index: number;
  count: number;
}

/** A shard's file. `run` is a hash of all the runs, in this shard or not, and `about` what its command needs to report. */
export interface Shard extends Part {
  format: string;
  run: string;
  about: unknown;
  rows: readonly Record<string, unknown>[];
}

type Command = "sweep" | "batch" | "benchmark";

const formatOf = (command: Command): string => `msd ${command} shard 2`;

export function partOf(text?: string): Part | undefined {
  if (text === undefined) return undefined;
  const [index, count] = String(text).match(/^(\d{1,6})\/(\d{1,6})$/)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new OptionError(`shard must be i/n with i from 1 to n, not ${printable(String(text), 60)}`);
}

export const shardFile = ({ index, count }: Part): string => `shard-${index}-of-${count}.json`;

/** The shards take the items in turn. */
export const shareOf = <T>(items: T[], part?: Part): T[] =>
  items.filter((_, i) => !part || i % part.count === part.index - 1);

/** Returns the path of the file. */
export async function writeShard(folder: string, command: Command, shard: Omit<Shard, "format">): Promise<string> {
  const path = join(folder, shardFile(shard));
  await checkResults(folder, command, [shardFile(shard)]);
  await writeFiles(new Map([[path, JSON.stringify({ format: formatOf(command), ...shard })]]));
  return path;
}

/** A folder stands for the shards in it. */
async function filesAt(path: string): Promise<string[]> {
  if (!(await Deno.stat(path).catch(() => undefined))?.isDirectory) return [path];
  const names = (await Array.fromAsync(Deno.readDir(path), ({ name }) => name))
    .filter((name) => SHARD_NAME.test(name));
  if (names.length === 0) throw new FileError(`${labelOf(path)}: it holds no shard-I-of-N.json`);
  return names.sort().map((name) => join(path, name));
}

const SHARD = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    format: v.picklist((["sweep", "batch", "benchmark"] as const).map(formatOf)),
    index: whole(1, 1e6),
    count: whole(1, 1e6),
    run: v.string(),
    about: v.unknown(),
    rows: v.array(v.looseObject({ shape: v.string() })),
  }),
);

async function readShard(path: string): Promise<Shard> {
  const text = new TextDecoder().decode(await readBytes(path));
  // The schema's own output would put `shape` before a row's other columns.
  if (v.is(SHARD, text)) return JSON.parse(text);
  throw new FileError(`${labelOf(path)}: this is not a whole shard of a sweep, a batch or the benchmark`);
}

function checkTogether(shards: Shard[], paths: string[]): void {
  const [{ run, count }] = shards, stranger = shards.findIndex((shard) => shard.run !== run || shard.count !== count);
  if (stranger >= 0) {
    throw new FileError(
      `${labelOf(paths[stranger])} and ${labelOf(paths[0])} are shards of different runs: ` +
        "their code, seed, options, methods, meshes or number of shards differ",
    );
  }
  const copies = Map.groupBy(shards, ({ index }) => index), indices = Array.from({ length: count }, (_, i) => i + 1);
  const faults = Object.entries({
    missing: indices.filter((index) => !copies.has(index)),
    repeated: indices.filter((index) => (copies.get(index)?.length ?? 0) > 1),
  }).filter(([, list]) => list.length > 0).map(([fault, list]) => `${fault}: ${printable(list.join(", "), 200)}`);
  if (faults.length > 0) throw new FileError(`cannot merge ${count} shards; ${faults.join("; ")}`);
}

/** All the shards of one run, from files or folders, with their rows in the order of the whole. */
export async function joinShards(
  places: readonly string[],
): Promise<Pick<Shard, "about" | "rows"> & { command: Command }> {
  const paths = (await Promise.all(places.map(filesAt))).flat(), shards: Shard[] = [];
  for (const path of paths) shards.push(await readShard(path));
  checkTogether(shards, paths);
  const [first] = shards.sort((a, b) => a.index - b.index);
  const rows = first.rows.flatMap((_, i) => shards.flatMap(({ rows }) => rows.slice(i, i + 1)));
  return { command: first.format.split(" ")[1] as Command, about: first.about, rows };
}
