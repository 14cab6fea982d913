/** Which code a row depends on. */
import { readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "es-module-lexer";
import { FileError } from "../../base/errors.ts";
import { PROJECT, sha256 } from "../places.ts";

export interface Sources {
  /** Modules that count with all they import. */
  entries: string[];
  /** Files that count without their imports. */
  alone?: string[];
}

interface Module {
  /** It differs once the file is written. */
  stamp: string;
  hash: string;
  files: string[];
  /** With the versions that the import map pins. */
  packages: string[];
}

const IMPORTS: Record<string, string> = JSON.parse(readFileSync(join(PROJECT, "deno.json"), "utf8")).imports;
/** A worker is named by a URL, which is no import. */
const NAMED_FILE = /\b(?:import\.meta\.resolve\(|new URL\((?=\s*["']\.))\s*["']([^"'\n]+)["']/g;
/** Drawing changes no measurement. */
const VIEW = join(PROJECT, "lib", "view", sep);
const MODULES = new Map<string, Module>();

/** Types have no effect on a run. */
function specifiersOf(path: string, text: string): string[] {
  if (!/\.[cm]?[jt]s$/.test(path)) return [];
  const imported = parse(text, path)[0].filter((found) => !("typeOnly" in found && found.typeOnly));
  return [
    ...imported.flatMap(({ specifier }) => specifier ?? []),
    ...text.matchAll(NAMED_FILE).map(([, name]) => name),
  ];
}

/** The path of a file, or the name of a package. What msd's import map lacks may be in that of the user's program. */
function targetOf(specifier: string, importer: string): string {
  if (/^[./]/.test(specifier)) return resolve(dirname(importer), specifier);
  const mapped = IMPORTS[specifier] ?? IMPORTS[specifier.match(/^(@[^/]+\/)?[^/]*/)![0]];
  if (mapped) return mapped.startsWith(".") ? resolve(PROJECT, mapped) : mapped;
  try {
    return /^(?!file:)\w+:/.test(specifier) ? specifier : fileURLToPath(import.meta.resolve(specifier));
  } catch {
    return specifier;
  }
}

/** Nothing if there is no such file, as when a comment names a worker. A file is read again only once it is touched. */
export function moduleAt(path: string): Module | undefined {
  const found = statSync(path, { throwIfNoEntry: false }), known = MODULES.get(path);
  if (!found?.isFile()) return undefined;
  const stamp = `${found.mtimeMs} ${found.ctimeMs} ${found.size}`;
  if (known?.stamp === stamp) return known;
  const bytes = readFileSync(path);
  const targets = specifiersOf(path, bytes.toString()).map((specifier) => targetOf(specifier, path));
  const { files = [], packages = [] } = Object.groupBy(targets, (target) => isAbsolute(target) ? "files" : "packages");
  const module = {
    stamp,
    hash: sha256(bytes),
    files: files.filter((file) => !file.startsWith(VIEW)),
    packages,
  };
  MODULES.set(path, module);
  return module;
}

/** The modules that `entries` reach, by their paths. */
export function closureOf(entries: string[]): Map<string, Module> {
  const queue = new Set(entries), modules = new Map<string, Module>();
  for (const path of queue) {
    const module = moduleAt(path);
    if (module) modules.set(path, module);
    for (const file of module?.files ?? []) queue.add(file);
  }
  return modules;
}

/** It holds no path, so that every copy of the same code has the same hash. */
export function sourceHash({ entries, alone = [] }: Sources): string {
  const reached = closureOf(entries).values().flatMap(({ hash, packages }) => [hash, ...packages]);
  return sha256(
    [Deno.version.deno, ...new Set([...reached, ...alone.map((path) => moduleAt(path)?.hash)].sort())].join(),
  );
}

/** The code that a process runs. */
export interface Code {
  hash: string;
  /** Throws if the hash no longer holds. */
  check(): void;
}

export function codeOf(sources: Sources, name: string): Code {
  const hash = sourceHash(sources);
  return {
    hash,
    check(): void {
      if (sourceHash(sources) !== hash) {
        throw new FileError(`the code of ${name} changed during the run; start it again`);
      }
    },
  };
}
