/** The examples in the README and the manual. */
import { readdirSync } from "node:fs";
import { ROOT } from "./test_runs.ts";

const PATHS = ["README.md", ...readdirSync(`${ROOT}/docs`).map((name) => `docs/${name}`)];
export const PAGES = PATHS.filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: Deno.readTextFileSync(`${ROOT}/${path}`) }));

export const blocksOf = (text: string, language: string) =>
  Array.from(text.matchAll(RegExp("^```" + language + "\\b.*\n([^]*?)^```", "gm")), ([, code]) => code);

/** The words after `msd` of each example that runs it, directly or by a task. */
export const COMMAND_LINES = PAGES.flatMap(({ text }) => blocksOf(text, "sh")).flatMap((code) =>
  Array.from(
    code.replace(/\\\n/g, "").matchAll(
      /(?:(?<![\w/])msd|task(?= (?:demo|notebook|benchmark|experiment)\b)) ([^#'\n]*)/gm,
    ),
    ([, line]) => line.trim().split(/ +/),
  )
).filter(([name]) => /^[a-z]+$/.test(name));
