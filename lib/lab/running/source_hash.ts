/** Which code a row depends on. */
import { statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "es-module-lexer";
import { FileError } from "../../base/errors.ts";
import { readIfPresent } from "../../io/files.ts";
import { isWithin, PROJECT, sha256 } from "../places.ts";

export interface Sources {
  /** Modules that count with all they import. */
  entries: string[];
  /** Files that count without their imports. */
  alone?: string[];
}

/** Files named relative to a module, as workers are. */
const NAMED_FILES = [
  /\bimport\.meta\.resolve\(\s*["']([^"'\n]+)["']/g,
  /\bnew URL\(\s*["'](\.[^"'\n]*\.\w+)["'],\s*import\.meta\.url/g,
];

/** Types have no effect on a run. */
function specifiersOf(path: string, text: string): string[] {
  if (!/\.[cm]?[jt]s$/.test(path)) return [];
  const imported = parse(text, path)[0].flatMap((found) =>
    found.specifier && !("typeOnly" in found && found.typeOnly) ? [found.specifier] : []
  );
  return [...imported, ...NAMED_FILES.flatMap((pattern) => Array.from(text.matchAll(pattern), ([, name]) => name))];
}

/** A name that is not in msd's import map may be in that of the user's program. */
function inRunningMap(specifier: string): string {
  try {
    return /^[./]|:/.test(specifier) ? specifier : import.meta.resolve(specifier);
  } catch {
    return specifier;
  }
}

/** Drawing changes no measurement. */
const VIEW = join(PROJECT, "lib", "view");

/** The files that a module's text refers to, and the packages, with the versions that the import map pins. */
export function referencesOf(path: string, text: string): { files: string[]; packages: string[] } {
  const imports: Record<string, string> = JSON.parse(Deno.readTextFileSync(join(PROJECT, "deno.json"))).imports;
  const files: string[] = [], packages: string[] = [];
  for (const specifier of specifiersOf(path, text)) {
    const mapped = imports[specifier] ?? imports[specifier.match(/^(@[^/]+\/)?[^/]*/)![0]] ?? inRunningMap(specifier);
    if (mapped.startsWith("file:")) files.push(fileURLToPath(mapped));
    else if (/^[./]/.test(mapped)) files.push(resolve(mapped === specifier ? dirname(path) : PROJECT, mapped));
    else packages.push(mapped);
  }
  return { files: files.filter((file) => !isWithin(file, VIEW)), packages };
}

/** The hash of each file that `entries` reach, and the packages that those import. */
export async function closureOf(entries: string[]): Promise<{ files: Map<string, string>; packages: Set<string> }> {
  const queue = new Set(entries), files = new Map<string, string>(), packages = new Set<string>();
  for (const path of queue) {
    // A dynamic import, or a comment that names a worker, may name no file.
    const bytes = await readIfPresent(path);
    if (!bytes) continue;
    files.set(path, sha256(bytes));
    const found = referencesOf(path, new TextDecoder().decode(bytes));
    for (const file of found.files) queue.add(file);
    for (const name of found.packages) packages.add(name);
  }
  return { files, packages };
}

/** It holds no path, so that every copy of the same code has the same hash. */
export async function sourceHash({ entries, alone = [] }: Sources): Promise<string> {
  const { files, packages } = await closureOf(entries);
  for (const path of alone) files.set(path, sha256(await Deno.readFile(path)));
  return sha256([Deno.version.deno, ...[...files.values(), ...packages].sort()].join());
}

/** The code that a process runs. */
export interface Code {
  hash: string;
  /** Throws if the hash no longer holds. It reads the files only if one has been touched. */
  check(): Promise<void>;
}

export async function codeOf(script: URL): Promise<Code> {
  const entries = [fileURLToPath(script)];
  const paths = [join(PROJECT, "deno.json"), ...(await closureOf(entries)).files.keys()];
  const times = (): string => paths.map((path) => statSync(path, { throwIfNoEntry: false })?.ctimeMs).join();
  const before = times(), hash = await sourceHash({ entries });
  return {
    hash,
    async check(): Promise<void> {
      if (times() === before || await sourceHash({ entries }) === hash) return;
      throw new FileError("msd's code changed during the run; start it again");
    },
  };
}
