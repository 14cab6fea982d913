/** Jupyter, with this very Deno as its kernel. */
import { delimiter, join, resolve } from "node:path";
import { FileError, InputError } from "../base/errors.ts";
import { labelOf, readBytes, writeFiles } from "../io/files.ts";
import type { Command } from "./command.ts";

/** JupyterLab would open a link to the manual in its text editor. The user's own settings come before these. */
const LAB_SETTINGS = {
  "@jupyterlab/docmanager-extension:plugin": { defaultViewers: { markdown: "Markdown Preview" } },
};

/** The first of these Jupyter commands that runs. */
async function firstInstalled(commands: string[], missing: string): Promise<string> {
  for (const command of commands) {
    try {
      if ((await new Deno.Command("jupyter", { args: [command, "--version"] }).output()).success) return command;
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
      throw new InputError(`jupyter is not on PATH; ${missing}`);
    }
  }
  throw new InputError(`jupyter has no ${commands.join(" or ")} command; ${missing}`);
}

/**
 * The kernel is installed for this run alone. A lasting one would replace the user's own, and would record Deno's
 * path, which under npx lies in a cache.
 */
async function runJupyter(args: string[], env: Record<string, string>): Promise<Deno.CommandStatus> {
  const folder = await Deno.makeTempDir({ prefix: "msd-kernel-" });
  const kernel = {
    argv: [Deno.execPath(), "jupyter", "--kernel", "--conn", "{connection_file}"],
    display_name: "Deno",
    language: "typescript",
  };
  // Ctrl-C reaches Jupyter too, which asks before it stops.
  const wait = (): void => {};
  Deno.addSignalListener("SIGINT", wait);
  try {
    await writeFiles(
      new Map([[join(folder, "kernels", "deno", "kernel.json"), JSON.stringify(kernel)], [
        join(folder, "labconfig", "default_setting_overrides.json"),
        JSON.stringify(LAB_SETTINGS),
      ]]),
    );
    const withFolder = (name: string): string => [folder, Deno.env.get(name)].filter(Boolean).join(delimiter);
    const paths = { JUPYTER_PATH: withFolder("JUPYTER_PATH"), JUPYTER_CONFIG_PATH: withFolder("JUPYTER_CONFIG_PATH") };
    return await new Deno.Command("jupyter", { args, env: { ...env, ...paths } }).spawn().status;
  } finally {
    Deno.removeSignalListener("SIGINT", wait);
    await Deno.remove(folder, { recursive: true });
  }
}

async function execute(path: string, passed: string[]): Promise<void> {
  await readBytes(path);
  await firstInstalled(["nbconvert"], "install it with `pip install nbconvert` or `apt install jupyter-nbconvert`");
  const settings = ["kernel_name=deno", "timeout=-1", "record_timing=False"].map((s) => `--ExecutePreprocessor.${s}`);
  const { success } = await runJupyter(
    ["nbconvert", "--to=notebook", "--execute", "--inplace", "--log-level=WARN", ...settings, ...passed, resolve(path)],
    { MSD_STILLS: "1", NO_COLOR: "1" },
  );
  if (!success) throw new FileError(`${labelOf(path)}: it did not run to its end, and is unchanged`);
  console.log(`Wrote ${path}`);
}

async function serve(passed: string[]): Promise<void> {
  const missing = "install one with `pip install jupyterlab` or `apt install jupyter-notebook`";
  const server = await firstInstalled(["lab", "notebook"], missing);
  const { code } = await runJupyter([server, ...passed], {});
  if (code !== 0) throw new InputError(`jupyter ${server} stopped with status ${code}`);
}

export const notebook: Command = {
  summary: "Start Jupyter in this folder, with a Deno kernel. Any other flags go on to Jupyter.",
  operands: [],
  flags: { execute: { value: "FILE.ipynb", help: "Instead run this notebook and save it in place, with stills" } },
  passesOn: true,
  run: ({ operands, has, text }): Promise<void> =>
    has("execute") ? execute(text("execute")!, operands) : serve(operands),
};
