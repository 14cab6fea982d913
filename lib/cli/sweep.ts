/** The lab is imported only when it runs, since it brings the plotting packages with it. */
import { InputError, OptionError } from "../base/errors.ts";
import { printable } from "../io/encoding.ts";
import { defaultPlaces } from "../lab/places.ts";
import type { JobControl, JobOptions } from "../lab/running/jobs.ts";
import { partOf, shardFile } from "../lab/running/shards.ts";
import type { FigureOptions } from "../lab/save.ts";
import { type Factor, factorOf, listedFactor } from "../lab/sweep/factors.ts";
import type { Sweep } from "../lab/sweep/sweep_runs.ts";
import { checkResults } from "../output/results_folder.ts";
import type { BuildOptions } from "../pipeline/options.ts";
import { printSizeOf } from "../view/print_size.ts";
import { DIAGRAM_FLAGS } from "./build_flags.ts";
import type { Command, Flag, Invocation, Session } from "./command.ts";
import { INPUT_FLAGS, inputOptions } from "./input.ts";

const { seed: _, ...FIXED_FLAGS } = DIAGRAM_FLAGS;

export const FIGURE_FLAGS: Record<string, Flag> = {
  "width": { value: "WIDTH", help: "Of a sweep's figures: column (default, 85 mm), page (178 mm), or millimetres" },
  "no-title": { help: "Leave the titles out of a sweep's figures" },
};

/** Those of a sweep, a batch and the benchmark. */
export const JOB_FLAGS: Record<string, Flag> = {
  jobs: { value: "N", help: "Builds to run at once (default: one for each core)" },
  threads: { value: "N", help: "Threads of each build (default: the cores, shared among the jobs)" },
  timeout: { value: "SECONDS", help: "Time after which a build has failed (default 3600; 900 in the benchmark)" },
  again: { value: "WHICH", isText: true, help: "Build the failed runs again, or all, although they are cached" },
  shard: { value: "I/N", isText: true, help: "Run the I-th of N parts, for msd merge" },
};

export function jobOptions({ options }: Invocation, { signal, onProgress, note }: Session): JobOptions & JobControl {
  return { ...options<JobOptions>(JOB_FLAGS), signal, onProgress, onNote: note };
}

function valueOf(text: string): string | number | boolean {
  if (text === "true" || text === "false") return text === "true";
  return text.trim() && Number.isFinite(+text) ? +text : text;
}

export function figureOptions({ has, text }: Invocation): FigureOptions {
  const options = { width: valueOf(text("width") ?? "column") as FigureOptions["width"], title: !has("no-title") };
  printSizeOf(options);
  return options;
}

/** The name is a flag of `build`, without `no-`, or an option as the library has it. */
async function variedBy(given: string): Promise<Factor> {
  const [, name, list] = given.match(/^([^=]+)=(.+)$/s) ?? [];
  if (!name) throw new OptionError(`--vary needs NAME=A,B,…, not ${printable(given, 60)}`);
  if (name === "seed") throw new OptionError("to vary the seed, give --seeds N");
  if (name === "method") return await factorOf(name, list.split(","));
  const flags = new Map(
    Object.entries(FIXED_FLAGS).map(([flag, { option = flag }]) => [flag.replace(/^no-/, ""), option]),
  );
  const paths = [...flags.values(), "containment"], path = flags.get(name) ?? paths.find((path) => path === name);
  if (path) return listedFactor(name, path, list.split(",").map(valueOf));
  const known = ["method", ...flags.keys(), "containment"];
  throw new OptionError(`cannot vary ${printable(name, 60)}; there are ${known.join(", ")}`);
}

export async function printSummary(runs: Sweep): Promise<void> {
  const { show } = await import("../view/show.ts");
  await show(runs.summary());
}

export const sweep: Command = {
  summary:
    "Build meshes, folders of them or benchmark shapes under every setting and seed, and write tables and figures.",
  operands: ["MESH..."],
  flags: {
    out: { value: "DIR", help: "Folder for the tables and figures", required: true },
    vary: {
      value: "NAME=A,B",
      help:
        "A flag below and its values, as budget=30,90; or method=msd,msd-paper,qmat,FILE.ts,FOLDER. May be repeated",
    },
    "skeleton-only": { help: "Find and score the skeletons alone" },
    seeds: { value: "N", help: "Build with each seed from 1 to N (default 1)" },
    ...INPUT_FLAGS,
    ...JOB_FLAGS,
    ...FIGURE_FLAGS,
    ...FIXED_FLAGS,
  },
  async run(invocation, session): Promise<void> {
    const { operands, text, texts, number } = invocation, out = text("out")!, shard = text("shard");
    const factors = await Promise.all(texts("vary").map(variedBy)), figures = figureOptions(invocation);
    await checkResults(out, "sweep", shard ? [shardFile(partOf(shard)!)] : undefined);
    const options = {
      shapes: operands,
      options: invocation.options<BuildOptions>(FIXED_FLAGS),
      seeds: number("seeds"),
      skeletonOnly: invocation.has("skeleton-only"),
      ...inputOptions(invocation),
      ...jobOptions(invocation, session),
    };
    const { runSweep } = await import("../lab/sweep/sweep.ts");
    const { runs, built, warning } = await runSweep(options, factors, defaultPlaces());
    if (warning) session.note("warning", warning);
    if (!shard) await printSummary(runs);
    console.log(`Runs: ${built} built now, ${runs.rows.numRows() - built} from the cache.`);
    await runs.save(out, figures);
    if (!shard && !Array.from(runs.rows.array("status")).includes("ok")) throw new InputError("every run failed");
  },
};
