/** A run cut into parts for several machines, and put together again. */
import { join } from "node:path";
import { FileError, OptionError } from "../../base/errors.ts";
import { printable } from "../../io/encoding.ts";
import { labelOf, readBytes } from "../../io/files.ts";
import { SHARD_NAME } from "../../output/results_folder.ts";

/** The `index`-th of `count`, from 1. */
export interface Part {
  index: number;
  count: number;
}

/** What every shard's file holds, beside its rows. */
export interface Shard extends Part {
  format: string;
  /** A hash of the keys of all the run's rows, in this shard or not. */
  run: string;
}

export function partOf(text: string): Part {
  const [index, count] = String(text).match(/^(\d{1,6})\/(\d{1,6})$/)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new OptionError(`shard must be i/n with i from 1 to n, not ${printable(String(text), 60)}`);
}

export const shardFile = ({ index, count }: Part): string => `shard-${index}-of-${count}.json`;

/** The shards take the items in turn. */
export const shareOf = <T>(items: T[], part?: Part): T[] =>
  items.filter((_, i) => !part || i % part.count === part.index - 1);

/** Taking the shards' rows in turn gives back the order. */
export const joinedRows = <T>(shards: { rows: readonly T[] }[]): T[] =>
  shards[0].rows.flatMap((_, i) => shards.flatMap(({ rows }) => rows.slice(i, i + 1)));

/** A folder stands for the shards in it. */
async function filesAt(path: string): Promise<string[]> {
  if (!(await Deno.stat(path).catch(() => undefined))?.isDirectory) return [path];
  const names = (await Array.fromAsync(Deno.readDir(path), ({ name }) => name))
    .filter((name) => SHARD_NAME.test(name));
  if (names.length === 0) throw new FileError(`${labelOf(path)}: it holds no shard-I-of-N.json`);
  return names.sort().map((name) => join(path, name));
}

async function readShard<T extends Shard>(path: string, isSound: (shard: T) => boolean): Promise<T> {
  const text = new TextDecoder().decode(await readBytes(path));
  try {
    const shard: T = JSON.parse(text);
    if (Number.isInteger(shard.count) && shard.count <= 1e6 && isSound(shard)) return shard;
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
  }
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

/** All the shards of one run, in their order, from files or folders. */
export async function readShards<T extends Shard>(
  places: readonly string[],
  isSound: (shard: T) => boolean,
): Promise<T[]> {
  const paths = (await Promise.all(places.map(filesAt))).flat(), shards: T[] = [];
  for (const path of paths) shards.push(await readShard(path, isSound));
  checkTogether(shards, paths);
  return shards.sort((a, b) => a.index - b.index);
}
