/** Sets up a folder of the user's own for scripts and notebooks that import msd. */
import { existsSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { FileError, OptionError } from "../base/errors.ts";
import { textOf } from "../io/encoding.ts";
import { labelOf, readIfPresent, writeFiles } from "../io/files.ts";
import { isWithin, PROJECT } from "../lab/places.ts";
import type { Command } from "./command.ts";

/** Users' own plots and tables need these, in the versions that msd has. */
const PACKAGES = ["@observablehq/plot", "arquero"] as const;

function notebookOf(source: string): string {
  const cells = [{ cell_type: "code", execution_count: null, metadata: {}, outputs: [], source }];
  const kernelspec = { name: "deno", display_name: "Deno", language: "typescript" };
  return JSON.stringify({ cells, metadata: { kernelspec }, nbformat: 4, nbformat_minor: 4 }, null, 1);
}

/** The folder's `deno.json`, with what msd needs added to what it holds. */
async function configFor(folder: string): Promise<string> {
  const path = join(folder, "deno.json"), bytes = await readIfPresent(path);
  const link = relative(folder, PROJECT).replaceAll(sep, "/").replace(/^(?!\.\.|\w:)/, "./");
  const refusal = (file: string, why: string): FileError =>
    new FileError(`${labelOf(file)}: ${why}; add "links": ["${link}"] and "nodeModulesDir": "none" to it yourself`);
  if (!bytes && existsSync(`${path}c`)) throw refusal(`${path}c`, "msd would lose its comments");
  try {
    // PowerShell's `>` writes UTF-16, which Deno cannot read.
    const own = bytes ? JSON.parse(textOf(bytes)) : {};
    if ((own.nodeModulesDir ?? "none") !== "none") throw refusal(path, `its nodeModulesDir is ${own.nodeModulesDir}`);
    const links: string[] = own.links ?? [], isLinked = links.some((other) => resolve(folder, other) === PROJECT);
    const imports = { ...Object.fromEntries(PACKAGES.map((name) => [name, config.imports[name]])), ...own.imports };
    return JSON.stringify(
      { ...own, links: isLinked ? links : [...links, link], nodeModulesDir: "none", imports },
      null,
      2,
    );
  } catch (error) {
    throw error instanceof SyntaxError || error instanceof TypeError
      ? refusal(path, "it is not plain JSON settings")
      : error;
  }
}

export const init: Command = {
  summary: "Set up this folder for scripts and notebooks that import msd. It replaces none of your files.",
  operands: [],
  flags: { out: { value: "DIR", help: "Set up this folder instead" } },
  async run({ text }): Promise<void> {
    const given = text("out") ?? ".", folder = resolve(given);
    if (isWithin(folder, PROJECT)) {
      throw new OptionError("this folder is inside msd's own; give another with --out DIR");
    }
    const example = (await Deno.readTextFile(join(PROJECT, "lib", "starter.ts"))).trimEnd();
    const starters = {
      "example.ts": example,
      "example.ipynb": notebookOf(example),
      ".gitignore": [".msd-cache/", ".ipynb_checkpoints/", "node_modules/", "out/"].join("\n"),
    };
    const fresh = Object.entries(starters).filter(([name]) => !existsSync(join(folder, name)));
    const files = [["deno.json", await configFor(folder)], ...fresh];
    await writeFiles(new Map(files.map(([name, content]) => [join(given, name), `${content}\n`])));
    console.log(`Wrote ${files.map(([name]) => join(given, name)).join(", ")}`);
    console.log(`Run the script there with: npx -y deno@${Deno.version.deno} run -A example.ts`);
  },
};
