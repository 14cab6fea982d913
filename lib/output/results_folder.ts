/**
 * The rule for every folder of results: a command replaces its own earlier results as a set, refuses a folder that
 * holds another command's, and touches nothing else.
 */
import { existsSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { crc32 } from "node:zlib";
import * as v from "valibot";
import { FileError } from "../base/errors.ts";
import { printable, textOf } from "../io/encoding.ts";
import { isInput, labelOf, readIfPresent, writeFiles } from "../io/files.ts";
import { checkWritable } from "./writable.ts";

/** Says which command wrote a folder's results, and gives the checksum of each. */
export const RECORD = ".msd-results.json";

export const SHARD_NAME = /^shard-\d+-of-\d+\.json$/;

export const DIAGRAM_FILES = [
  "diagram.msd",
  "skeleton.obj",
  "primitives.obj",
  "reconstruction.obj",
  "view.html",
] as const;

/** The files that each command always writes. A folder without a record belongs to the first that has all of them there. */
export const RESULTS = {
  "benchmark --keep": ["row.json"],
  "build": [...DIAGRAM_FILES, "vertex_elements.csv", "metrics.json"],
  "optimize": [
    "shape.obj",
    "diagram.msd",
    "skeleton.obj",
    "primitives.obj",
    "history.csv",
    "metrics.json",
    "view.html",
  ],
  "compress": [...DIAGRAM_FILES, "metrics.json"],
  "assemble": DIAGRAM_FILES,
  "decompose": ["parts.obj", "face_labels.csv", "element_labels.csv", "view.html"],
  "align": ["aligned.obj", "carried.obj", "vertex_positions.csv", "metrics.json", "view.html"],
  "baseline": ["metrics.json", "view.html"],
  "centrelines": ["centrelines.csv", "branches.csv", "centrelines.swc", "centrelines.vtp", "view.html"],
  "batch": ["index.csv"],
  "experiment": ["experiment.json", "README.md"],
  "sweep": ["runs.csv", "summary.csv", "summary.md", "summary.tex"],
  "benchmark": ["shapes.csv", "run.json", "report.md"],
} as const;

export type Writer = keyof typeof RESULTS;

/** By their names in the folder. One without content is a file that other runs of the command write, and this does not. */
export type ResultFiles = Record<string, Uint8Array | string | undefined>;

interface Earlier {
  command: string;
  /** Unknown if the folder has lost its record, as a copy of its visible files has. */
  checksums?: Record<string, number>;
}

const RECORD_SCHEMA = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ command: v.string(), checksums: v.record(v.string(), v.number()) }),
);

/** Many machines write their shards at once, so these are in no record. Each names its command. */
async function commandOfShards(folder: string): Promise<string | undefined> {
  for await (const { name } of Deno.readDir(folder)) {
    const bytes = SHARD_NAME.test(name) ? await readIfPresent(join(folder, name)) : undefined;
    const command = bytes && textOf(bytes.subarray(0, 64)).match(/^\{"format":"msd (\w+) shard/)?.[1];
    if (command) return command;
  }
}

/** Whose results a folder holds, if anyone's. */
export async function earlierResults(folder: string): Promise<Earlier | undefined> {
  if (!(await Deno.stat(folder).catch(() => undefined))?.isDirectory) return undefined;
  const isThere = (name: string): boolean => existsSync(join(folder, name));
  const record = v.safeParse(RECORD_SCHEMA, textOf(await readIfPresent(join(folder, RECORD)) ?? new Uint8Array()));
  if (record.success && Object.keys(record.output.checksums).some(isThere)) return record.output;
  const whole = Object.entries(RESULTS).find(([, names]) => names.every(isThere));
  if (whole) return { command: whole[0] };
  const command = await commandOfShards(folder);
  return command === undefined ? undefined : { command, checksums: {} };
}

/** Refuses, ahead of long work, a folder in which `command` may not write these files. It makes no folders. */
export async function checkResults(
  folder: string,
  command: Writer,
  names: readonly string[] = RESULTS[command],
): Promise<Earlier | undefined> {
  await checkWritable(names.map((name) => join(folder, name)));
  const earlier = await earlierResults(folder);
  if (earlier && earlier.command !== command) {
    const other = printable(earlier.command, 40);
    throw new FileError(`${labelOf(folder)}: it holds the results of msd ${other}; choose another folder`);
  }
  const isOwn = (name: string): boolean =>
    earlier !== undefined && (!earlier.checksums || name in earlier.checksums || SHARD_NAME.test(name));
  const taken = names.find((name) => !isOwn(name) && existsSync(join(folder, name)));
  if (taken === undefined) return earlier;
  const why = `the file there is no result of msd ${command}; move it, or choose another folder`;
  throw new FileError(`${labelOf(join(folder, taken))}: cannot write: ${why}`);
}

/** The earlier results that this run does not write, with their checksums. One that was edited is the user's by now. */
async function leftOver(folder: string, { checksums }: Earlier, files: ResultFiles): Promise<[string, number][]> {
  const left: [string, number][] = [];
  for (const name of Object.keys(checksums ?? files)) {
    if (files[name] !== undefined || normalize(name).startsWith("..")) continue;
    const bytes = await readIfPresent(join(folder, name));
    if (bytes && (!checksums || checksums[name] === crc32(bytes))) left.push([name, crc32(bytes)]);
  }
  return left;
}

/** Puts these files in the place of the command's earlier ones. Of those, one that this run has read stays. */
export async function writeResults(folder: string, command: Writer, files: ResultFiles): Promise<void> {
  const fresh = Object.entries(files).flatMap(([name, content]) => content === undefined ? [] : [{ name, content }]);
  const earlier = await checkResults(folder, command, fresh.map(({ name }) => name));
  const checksums = Object.fromEntries(fresh.map(({ name, content }) => [name, crc32(content)]));
  const outdated: string[] = [];
  for (const [name, checksum] of earlier ? await leftOver(folder, earlier, files) : []) {
    if (await isInput(join(folder, name))) checksums[name] = checksum;
    else outdated.push(join(folder, name));
  }
  const record = join(folder, RECORD), written = new Map<string, Uint8Array | string>();
  if (Object.keys(checksums).length > 0) written.set(record, `${JSON.stringify({ command, checksums }, null, 1)}\n`);
  else if (existsSync(record)) outdated.push(record);
  for (const { name, content } of fresh) written.set(join(folder, name), content);
  await writeFiles(written, outdated);
  // This removes only the folders that are now empty.
  await Promise.allSettled([...new Set(outdated.map((path) => dirname(path)))].map((path) => Deno.remove(path)));
}
