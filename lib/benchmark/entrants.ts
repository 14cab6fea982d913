/** The methods of a run, and the code that each depends on. */
import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { OptionError } from "../base/errors.ts";
import { suggestion } from "../base/schema.ts";
import type { Method } from "../baselines/method.ts";
import { METHODS } from "../baselines/methods.ts";
import { printable } from "../io/encoding.ts";
import { labelOf, readBytes } from "../io/files.ts";
import { point2SkeletonFiles } from "../io/read_point2skeleton.ts";
import { PROJECT } from "../lab/places.ts";
import { referencesOf, type Sources } from "../lab/running/source_hash.ts";
import { filesIn } from "../lab/shapes/shapes.ts";
import { isMethod } from "./options.ts";
import type { Subject } from "./task.ts";

export interface Entrant {
  name: string;
  /** A method that is an object runs in the caller's process. */
  subject(shape: string): Subject | Method;
  /** The code that can affect its rows, if it is known. */
  sources?: Sources;
}

const here = (file: string): string => join(import.meta.dirname!, file);

/** The list of methods imports them all, so a method's own code starts at the module with its name, if it has one. */
function sourcesOf(name: string): Sources {
  const list = join(PROJECT, "lib", "baselines", "methods.ts"),
    { files } = referencesOf(list, Deno.readTextFileSync(list));
  const own = files.find((file) => basename(file) === `${name.replaceAll("-", "_")}.ts`);
  return { entries: [here("measure_method.ts"), own ?? list], alone: [list] };
}

export function builtInEntrants(): Entrant[] {
  return Object.keys(METHODS).map((name) =>
    name === "msd" || name === "msd-unrefined"
      ? {
        name,
        subject: () => ({ kind: "build", refine: name === "msd" }),
        sources: { entries: [here("measure_build.ts")] },
      }
      : { name, subject: () => ({ kind: "baseline", name }), sources: sourcesOf(name) }
  );
}

/** The same method's reconstruction on a grid. */
export function gridEntrant({ name, sources }: Entrant): Entrant {
  return {
    name,
    subject: () => ({ kind: "grid", of: name }),
    sources: { ...sources, entries: [here("measure_grid.ts"), ...sources!.entries] },
  };
}

/** The files that a subject scores, which were made elsewhere. */
export function filesOf(subject: Subject | Method): string[] {
  if (!("kind" in subject)) return [];
  if (subject.kind === "point2skeleton") return point2SkeletonFiles(subject.path);
  return subject.kind === "medial" ? [subject.path] : [];
}

function checkName(name: unknown): string {
  if (typeof name !== "string" || !/^[a-z0-9][a-z0-9-]{0,39}$/.test(name)) {
    throw new OptionError(
      `a method's name is up to 40 lower-case letters, digits and hyphens, not "${printable(String(name), 60)}"`,
    );
  }
  if (Object.hasOwn(METHODS, name)) throw new OptionError(`${name} is the name of a built-in method`);
  return name;
}

async function moduleEntrant(file: string): Promise<Entrant> {
  const path = resolve(file);
  await readBytes(file);
  const { default: method } = await import(pathToFileURL(path).href).catch((error) => {
    throw new OptionError(`${labelOf(file)}: cannot load: ${printable(String(error).split("\n")[0], 200)}`);
  });
  if (!isMethod(method)) throw new OptionError(`${labelOf(file)}: its default export is not a method`);
  const sources = { entries: [here("measure_method.ts"), path] };
  return { name: checkName(method.name), subject: () => ({ kind: "module", path }), sources };
}

async function medialEntrant([name, folder]: [string, string]): Promise<Entrant> {
  checkName(name);
  await filesIn(folder, ["ma", "obj"]);
  const isPoint2Skeleton = (stem: string): boolean =>
    !existsSync(`${stem}.ma`) && point2SkeletonFiles(stem).some(existsSync);
  const subject = (shape: string): Subject => {
    const stem = resolve(folder, shape);
    return isPoint2Skeleton(stem) ? { kind: "point2skeleton", path: stem } : { kind: "medial", path: `${stem}.ma` };
  };
  return { name, subject, sources: { entries: [here("measure_medial.ts")] } };
}

/** The methods to run: those asked for, or else the built-in ones, and one for each folder of `.ma` files. */
export async function chooseEntrants(
  builtIn: Entrant[],
  wanted: readonly (string | Method)[] | undefined,
  medialFolders: Record<string, string>,
): Promise<Entrant[]> {
  const medial = await Promise.all(Object.entries(medialFolders).map(medialEntrant)), known = [...builtIn, ...medial];
  const entrantOf = async (wish: string | Method): Promise<Entrant> => {
    if (isMethod(wish)) {
      return builtIn.find(({ name }) => METHODS[name] === wish) ??
        { name: checkName(wish.name), subject: () => wish };
    }
    if (/\.m?[jt]s$/.test(wish)) return await moduleEntrant(wish);
    const found = known.find(({ name }) => name === wish), names = known.map(({ name }) => name);
    if (found) return found;
    const hint = suggestion(wish, names) || `; give ${names.join(", ")}, or a .ts file`;
    throw new OptionError(`unknown method "${printable(wish, 60)}"${hint}`);
  };
  const chosen = [...new Set([...wanted ? await Promise.all(wanted.map(entrantOf)) : builtIn, ...medial])];
  const twice = chosen.find(({ name }, i) => chosen.findIndex((other) => other.name === name) < i);
  if (twice) throw new OptionError(`two methods are named ${twice.name}`);
  return chosen;
}
