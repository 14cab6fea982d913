/** Which code a row depends on. */
import { dirname, join, resolve } from "node:path";
import { isWithin, PROJECT, readIfPresent, sha256 } from "../places.ts";

export interface Sources {
  /** Modules that count with all they import. */
  entries: string[];
  /** Files that count without their imports. */
  alone?: string[];
}

/** Static and dynamic imports, and files named relative to a module, as workers are. Types have no effect on a run. */
const REFERENCES = [
  /^\s*(?:import|export)\s+(?!type\s)(?:[^"';=()]*?\bfrom\s*)?["']([^"'\n]+)["']/gm,
  /\b(?:import|import\.meta\.resolve)\(\s*["']([^"'\n]+)["']/g,
  /\bnew URL\(\s*["'](\.[^"'\n]*\.\w+)["'],\s*import\.meta\.url/g,
];

/** Drawing changes no measurement. */
const VIEW = join(PROJECT, "lib", "view");

/** The files that a module's text refers to, and the packages, with the versions that the import map pins. */
export function referencesOf(path: string, text: string): { files: string[]; packages: string[] } {
  const imports: Record<string, string> = JSON.parse(Deno.readTextFileSync(join(PROJECT, "deno.json"))).imports;
  const files: string[] = [], packages: string[] = [];
  for (const [, specifier] of REFERENCES.flatMap((pattern) => [...text.matchAll(pattern)])) {
    const mapped = imports[specifier] ?? imports[specifier.match(/^(@[^/]+\/)?[^/]*/)![0]] ?? specifier;
    if (/^(\.|\/|file:)/.test(mapped)) {
      files.push(resolve(mapped === specifier ? dirname(path) : PROJECT, mapped.replace(/^file:\/\//, "")));
    } else packages.push(mapped);
  }
  return { files: files.filter((file) => !isWithin(file, VIEW)), packages };
}

/** The hash of each file that `entries` reach, and the packages that those import. */
export async function closureOf(entries: string[]): Promise<{ files: Map<string, string>; packages: Set<string> }> {
  const queue = new Set(entries), files = new Map<string, string>(), packages = new Set<string>();
  for (const path of queue) {
    // What looks like an import in a comment or a string may name no file.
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
