/** The methods that a sweep can vary: built-in ones, the user's own, and folders of skeletons made elsewhere. */
import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { OptionError } from "../../base/errors.ts";
import { suggestion } from "../../base/schema.ts";
import type { Method } from "../../baselines/method.ts";
import { METHODS } from "../../baselines/methods.ts";
import { MSD_OPTIONS } from "../../baselines/msd/msd_method.ts";
import { printable } from "../../io/encoding.ts";
import { labelOf, readBytes } from "../../io/files.ts";
import { point2SkeletonFiles } from "../../io/read_point2skeleton.ts";
import type { BuildOptions } from "../../pipeline/options.ts";
import { PROJECT } from "../places.ts";
import { moduleAt, type Sources } from "../running/source_hash.ts";
import { filesIn } from "../shapes/shapes.ts";

export type ChosenMethod =
  | { kind: "msd"; name: string; options: BuildOptions }
  | { kind: "baseline"; name: string }
  | { kind: "module" | "folder"; name: string; path: string }
  | { kind: "object"; name: string; method: Method };

export const MSD: ChosenMethod = { kind: "msd", name: "msd", options: {} };

export const isMethod = (value: unknown): value is Method => typeof Object(value).run === "function";

function ownName(name: unknown): string {
  if (typeof name !== "string" || !/^[a-z0-9][a-z0-9-]{0,39}$/.test(name)) {
    throw new OptionError(
      `a method's name is up to 40 lower-case letters, digits and hyphens, not "${printable(String(name), 60)}"`,
    );
  }
  if (Object.hasOwn(METHODS, name)) throw new OptionError(`${name} is the name of a built-in method`);
  return name;
}

async function moduleMethod(file: string): Promise<ChosenMethod> {
  const path = resolve(file);
  await readBytes(file);
  const { default: method } = await import(pathToFileURL(path).href).catch((error) => {
    throw new OptionError(`${labelOf(file)}: cannot load: ${printable(String(error).split("\n")[0], 200)}`);
  });
  if (!isMethod(method)) throw new OptionError(`${labelOf(file)}: its default export is not a method`);
  return { kind: "module", name: ownName(method.name), path };
}

export async function folderMethod(name: string, folder: string): Promise<ChosenMethod> {
  await filesIn(folder, ["ma", "obj"]);
  return { kind: "folder", name: ownName(name), path: resolve(folder) };
}

/** From a built-in name, a `Method`, the path of a module that exports one, a folder, or `NAME=FOLDER`. */
export async function chooseMethod(given: unknown): Promise<ChosenMethod> {
  if (isMethod(given) && METHODS[given.name] !== given) {
    return { kind: "object", name: ownName(given.name), method: given };
  }
  const name = isMethod(given) ? given.name : given;
  if (typeof name !== "string") throw new OptionError("a method is a name, a path, or an object with name and run");
  if (Object.hasOwn(MSD_OPTIONS, name)) return { kind: "msd", name, options: MSD_OPTIONS[name] };
  if (Object.hasOwn(METHODS, name)) return { kind: "baseline", name };
  if (/\.m?[jt]s$/.test(name)) return await moduleMethod(name);
  if (existsSync(name)) return await folderMethod(basename(resolve(name)).toLowerCase().replace(/[ _.]/g, "-"), name);
  const [, label, folder] = name.match(/^([^=]+)=(.+)$/s) ?? [];
  if (label) return await folderMethod(label, folder);
  const names = Object.keys(METHODS);
  const hint = suggestion(name, names) || `; give ${names.join(", ")}, a .ts file or a folder`;
  throw new OptionError(`unknown method "${printable(name, 60)}"${hint}`);
}

/** The files that a folder's method has for a shape: one `.ma` file, or Point2Skeleton's three. */
export function filesOf(method: ChosenMethod, shape: string): string[] {
  if (method.kind !== "folder") return [];
  const stem = join(method.path, shape), theirs = point2SkeletonFiles(stem);
  return !existsSync(`${stem}.ma`) && theirs.some(existsSync) ? theirs : [`${stem}.ma`];
}

/** The code that can affect a method's rows. A change to one built-in method leaves the rows of the others valid. */
export function sourcesOf(method: ChosenMethod): Sources {
  const inLib = (path: string): string => join(PROJECT, "lib", path);
  const shared = inLib("lab/sweep/score.ts"), alone = [inLib("lab/sweep/build_process.ts")];
  if (method.kind === "msd") return { entries: [shared, inLib("baselines/msd/msd_method.ts")], alone };
  if (method.kind === "module") return { entries: [shared, method.path], alone };
  if (method.kind !== "baseline") return { entries: [shared, inLib("lab/sweep/skeleton_files.ts")], alone };
  // The list imports every method, so a baseline's own code starts at the module with its name.
  const list = inLib("baselines/methods.ts"), file = `${method.name.replaceAll("-", "_")}.ts`;
  const own = moduleAt(list)!.files.find((path) => basename(path) === file);
  return { entries: [shared, own ?? list], alone: [...alone, list] };
}
