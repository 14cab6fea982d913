/** Runs experiments' notebooks as plain programs, so that no Jupyter is needed. */
import { join, resolve } from "node:path";
import { InputError, OptionError } from "../base/errors.ts";
import { PROJECT } from "../benchmark/places.ts";
import { filesIn } from "../benchmark/shapes.ts";
import { checkFolder, QUICK_RESULTS, RESULTS } from "../experiments/folders.ts";
import { writeGallery } from "../experiments/gallery.ts";
import { programOf } from "../experiments/notebook_code.ts";
import { printable } from "../io/encoding.ts";
import type { Command, Session } from "./command.ts";

const NOTEBOOKS = join(PROJECT, "experiments");
/** It takes hours and has a command of its own, so `all` leaves it out. */
const BENCHMARK = "benchmark";

/** Whether the notebook ran to its end. */
async function runNotebook(name: string, quick: boolean, out: string, { signal }: Session): Promise<boolean> {
  const program = await Deno.makeTempFile({ prefix: `msd-${name}-`, suffix: ".ts" });
  try {
    await Deno.writeTextFile(program, await programOf(join(NOTEBOOKS, `${name}.ipynb`)));
    const { success } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-q", "-A", "--config", join(PROJECT, "deno.json"), program],
      env: { MSD_QUICK: quick ? "1" : "0", MSD_OUT: out },
      signal,
    }).spawn().status;
    signal.throwIfAborted();
    return success;
  } finally {
    await Deno.remove(program);
  }
}

export const experiment: Command = {
  summary: "Run the notebook experiments/NAME.ipynb without Jupyter, or `all` of them but the benchmark.",
  operands: ["NAME"],
  flags: {
    quick: { help: "A short run on made shapes, which needs no download and never replaces full results" },
    out: { value: "DIR", help: "Write to DIR/NAME (default results, or out/quick with --quick)" },
  },
  async run({ operands: [wanted], has, text }, session): Promise<void> {
    const known = (await filesIn(NOTEBOOKS, ["ipynb"])).map((file) => file.replace(/\.ipynb$/, ""));
    if (wanted !== "all" && !known.includes(wanted)) {
      throw new OptionError(`no experiment is named ${printable(wanted, 60)}; there are ${known.join(", ")} and all`);
    }
    const quick = has("quick"), root = resolve(text("out") ?? (quick ? QUICK_RESULTS : RESULTS)), failed = [];
    const names = wanted === "all" ? known.filter((name) => name !== BENCHMARK) : [wanted];
    for (const name of names) await checkFolder(join(root, name), quick);
    for (const name of names) {
      session.note("experiment", name);
      if (await runNotebook(name, quick, join(root, name), session)) console.log(`Wrote ${join(root, name)}`);
      else failed.push(name);
    }
    if (failed.length < names.length && !await writeGallery(root)) {
      session.note("warning", `no gallery was written, since ${join(root, "README.md")} is not one`);
    }
    if (failed.length > 0) throw new InputError(`${failed.join(", ")} did not finish, and wrote no results`);
  },
};
