import type { Command } from "./command.ts";

/** In the order of the help. */
export const COMMAND_NAMES = [
  "build",
  "batch",
  "centrelines",
  "info",
  "reconstruct",
  "skeleton",
  "rig",
  "compress",
  "edit",
  "optimize",
  "assemble",
  "decompose",
  "align",
  "baseline",
  "sweep",
  "benchmark",
  "merge",
  "experiment",
  "demo",
  "notebook",
  "init",
];

/** Each command is exported under its name, and all but these by a file of that name. */
const FILES: Record<string, string> = { info: "inspect", reconstruct: "inspect", skeleton: "inspect", demo: "build" };

/** The address is computed, since at the start Deno would read every module that a literal import leads to. */
export async function commandNamed(name: string): Promise<Command> {
  return (await import(new URL(`${FILES[name] ?? name}.ts`, import.meta.url).href))[name];
}
