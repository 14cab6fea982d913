/** The files of a batch, and the names of their folders. */
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { FileError } from "../../base/errors.ts";
import { labelOf } from "../../io/files.ts";
import { earlierResults } from "../../output/results_folder.ts";
import { bareName, isMeshFile, isTextFile } from "../shapes/shapes.ts";

export interface Input {
  /** With `/` between folders, on every system. */
  name: string;
  path: string;
}

const statOf = (path: string): Promise<Deno.FileInfo | undefined> => Deno.stat(path).catch(() => undefined);

/** All but hidden files and msd's own results, in an order that is the same on every machine. Links are followed. */
async function* filesUnder(folder: string, ancestors: string[] = []): AsyncGenerator<string> {
  const [real, entries] = await Promise.all([Deno.realPath(folder), Array.fromAsync(Deno.readDir(folder))])
    .catch((cause) => {
      throw new FileError(`${labelOf(folder)}: cannot read: it is not a readable folder`, { cause });
    });
  if (ancestors.includes(real)) return;
  const results = (await earlierResults(folder))?.checksums ?? {};
  for (const name of entries.map((entry) => entry.name).sort()) {
    if (name.startsWith(".") || Object.hasOwn(results, name)) continue;
    const path = join(folder, name);
    if ((await statOf(path))?.isDirectory) yield* filesUnder(path, [...ancestors, real]);
    else yield path;
  }
}

function commonFolder(a: string, b: string): string {
  return a === dirname(a) || (b + sep).startsWith(a + sep) ? a : commonFolder(dirname(a), b);
}

/** Some file systems ignore case. */
function repeatedIn(names: string[]): boolean[] {
  const groups = Map.groupBy(names, (name) => name.toLowerCase());
  return names.map((name) => groups.get(name.toLowerCase())!.length > 1);
}

/** A hidden file keeps its extension, without which its name could be `..`. */
const withoutExtension = (path: string): string =>
  basename(path).startsWith(".") ? path : join(dirname(path), bareName(basename(path)));

/**
 * A file's name is its path within the folder that was given, without its extension. If names then repeat, all paths
 * start from the folder that the sources share, and those that still repeat keep their extensions.
 */
function namesOf(files: { path: string; root: string }[]): string[] {
  const short = files.map(({ path, root }) => withoutExtension(relative(root, path)));
  if (!repeatedIn(short).includes(true)) return short;
  const common = files.map(({ root }) => resolve(root)).reduce(commonFolder);
  const whole = files.map(({ path }) => relative(common, path)), long = whole.map(withoutExtension);
  return repeatedIn(long).map((isRepeated, i) => isRepeated ? whole[i] : long[i]);
}

/** A file that is given twice counts once. `passedOver` has the text files that were met in folders, and not given. */
export async function inputsOf(sources: readonly string[]): Promise<{ inputs: Input[]; passedOver: string[] }> {
  const files = new Map<string, { path: string; root: string }>(), texts: string[] = [];
  for (const source of sources) {
    const found = await statOf(source);
    if (!found) throw new FileError(`${labelOf(source)}: no such file`);
    const root = found.isDirectory ? source : dirname(source);
    for await (const path of found.isDirectory ? filesUnder(source) : [source]) {
      if (!found.isDirectory || isMeshFile(path)) files.set(resolve(path), files.get(resolve(path)) ?? { path, root });
      else if (isTextFile(path)) texts.push(path);
    }
  }
  if (files.size === 0) {
    const hint = texts.length > 0 ? "; name .csv, .tsv and .txt files themselves" : "";
    throw new FileError(`${labelOf(sources.join(", "))}: found no mesh, point cloud or volume${hint}`);
  }
  const list = [...files.values()];
  const inputs = namesOf(list).map((name, i) => ({ name: name.replaceAll(sep, "/"), path: list[i].path }));
  const twice = [...Map.groupBy(inputs, ({ name }) => name).values()].find((same) => same.length > 1);
  if (twice) throw new FileError(`${labelOf(twice.map(({ path }) => path).join(" and "))} have one name; rename one`);
  return { inputs, passedOver: texts.filter((path) => !files.has(resolve(path))) };
}
