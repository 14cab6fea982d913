/** Runs experiments' notebooks as plain programs, so that no Jupyter is needed. */
import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { InputError, OptionError } from "../base/errors.ts";
import { printable } from "../io/encoding.ts";
import { checkFolder, resultsIn } from "../lab/experiment/folders.ts";
import { writeGallery } from "../lab/experiment/gallery.ts";
import { programOf } from "../lab/experiment/notebook_code.ts";
import { configFor } from "../lab/experiment/notebook_config.ts";
import { PROJECT, workFolder } from "../lab/places.ts";
import { filesIn } from "../lab/shapes/shapes.ts";
import type { Command, Session } from "./command.ts";

const NOTEBOOKS = join(PROJECT, "experiments");
/** It takes hours and has a command of its own, so `all` leaves it out. */
const BENCHMARK = "benchmark";

const nameOf = (path: string): string => basename(path, ".ipynb");

/** The paths of a checkout's notebooks that go by this name. */
async function shipped(wanted: string): Promise<string[]> {
  if (!existsSync(NOTEBOOKS)) {
    throw new OptionError("the experiments come with a checkout of msd; give your own FILE.ipynb");
  }
  const known = (await filesIn(NOTEBOOKS, ["ipynb"])).map(nameOf);
  const names = known.filter((name) => wanted === "all" ? name !== BENCHMARK : name === wanted);
  if (names.length > 0) return names.map((name) => join(NOTEBOOKS, `${name}.ipynb`));
  throw new OptionError(`no experiment is named ${printable(wanted, 60)}; there are ${known.join(", ")} and all`);
}

/** Whether the notebook ran to its end. */
async function runNotebook(path: string, quick: boolean, out: string, { signal }: Session): Promise<boolean> {
  const scratch = await Deno.makeTempDir({ prefix: "msd-experiment-" }), program = join(scratch, "notebook.ts");
  try {
    await Deno.writeTextFile(program, await programOf(path));
    const { success } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-q", "-A", "--config", await configFor(path, scratch), program],
      env: { MSD_QUICK: quick ? "1" : "0", MSD_OUT: out },
      signal,
    }).spawn().status;
    signal.throwIfAborted();
    return success;
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
}

export const experiment: Command = {
  summary:
    "Run the notebook experiments/NAME.ipynb without Jupyter, or `all` but the benchmark, or your own FILE.ipynb.",
  operands: ["NAME"],
  flags: {
    quick: { help: "A short run on made shapes, which needs no download and never replaces full results" },
    out: { value: "DIR", help: "Write to DIR/NAME (default results, or out/quick with --quick)" },
  },
  async run({ operands: [wanted], has, text }, session): Promise<void> {
    const isFile = wanted.endsWith(".ipynb");
    const paths = isFile ? [wanted] : await shipped(wanted);
    const names = paths.map(nameOf);
    const quick = has("quick");
    const root = resolve(text("out") ?? resultsIn(isFile ? workFolder() : PROJECT, quick));
    const failed = [];
    for (const name of names) await checkFolder(join(root, name), quick);
    for (const [i, name] of names.entries()) {
      session.note("experiment", name);
      if (!await runNotebook(paths[i], quick, join(root, name), session)) failed.push(name);
    }
    if (failed.length < names.length && existsSync(root) && !await writeGallery(root)) {
      session.note("warning", `no gallery was written, since ${join(root, "README.md")} is not one`);
    }
    if (failed.length > 0) throw new InputError(`${failed.join(", ")} did not finish, and wrote no results`);
  },
};
