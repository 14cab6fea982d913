/** The benchmark is imported only when it runs, since it brings the plotting packages with it. */
import { join } from "node:path";
import { OptionError } from "../base/errors.ts";
import type { RunOptions } from "../benchmark/options.ts";
import type { Finished } from "../benchmark/run.ts";
import { printable } from "../io/encoding.ts";
import { defaultPlaces } from "../lab/places.ts";
import type { Command } from "./command.ts";
import { JOB_FLAGS, jobOptions } from "./sweep.ts";

function medialFolders(list: string | undefined): Record<string, string> {
  const pairs = (list?.split(/,(?=[a-z0-9-]+=)/) ?? []).map((pair) => {
    const [, name, folder] = pair.match(/^([^=]+)=(.+)$/s) ?? [];
    if (!name) throw new OptionError(`--ma needs NAME=DIR, not ${printable(pair, 60)}`);
    return [name, folder];
  });
  if (new Set(pairs.map(([name]) => name)).size < pairs.length) throw new OptionError("--ma gives a name twice");
  return Object.fromEntries(pairs);
}

export async function printReport({ results, folder, measured }: Finished): Promise<void> {
  const { meanTable, TABLES } = await import("../benchmark/tables.ts");
  const { textTable } = await import("../view/plots/table.ts");
  for (const table of [meanTable(results), TABLES.failures(results)]) {
    if (table.rows.length > 0) console.log(textTable(table));
  }
  const reused = results.rows.length - measured;
  console.log(`Rows: ${measured} measured now, ${reused} from earlier runs. Wrote ${join(folder, "report.md")}`);
}

export const benchmark: Command = {
  summary: "Score msd and the baselines on a set of shapes, or on yours, and write tables and plots.",
  operands: [],
  flags: {
    set: { value: "NAME", help: "standard (default), the 100 clean shapes; or field, 75 files as people bring them" },
    quick: { help: "Only the 12 everyday shapes" },
    methods: { value: "A,B", help: "Run only these: built-in names, or .ts files whose default export is a Method" },
    shapes: { value: "A,B", help: "Only these shapes" },
    data: { value: "DIR", help: "Use this folder's meshes in place of the benchmark's" },
    ma: {
      value: "NAME=DIR",
      help: "Score DIR/SHAPE.ma, or Point2Skeleton's files, as one more method; separate several by commas",
    },
    out: {
      value: "DIR",
      help: "Folder for the report (default out/benchmark/…; results/benchmark for the whole table)",
    },
    keep: { value: "DIR", help: "Leave each row's files at DIR/METHOD/SHAPE" },
    seed: { value: "N", help: "Seed of the methods (default 1)" },
    ...JOB_FLAGS,
  },
  async run(invocation, session): Promise<void> {
    const { has, text, number } = invocation, { shard, ...pace } = jobOptions(invocation, session);
    const options: RunOptions = {
      set: text("set") as RunOptions["set"],
      quick: has("quick"),
      methods: text("methods")?.split(","),
      shapes: text("shapes")?.split(","),
      data: text("data"),
      ma: medialFolders(text("ma")),
      out: text("out"),
      keep: text("keep"),
      seed: number("seed"),
      ...pace,
    };
    const { run, runShard } = await import("../benchmark/run.ts");
    if (shard) console.log(`Wrote ${await runShard(shard, options, defaultPlaces())}`);
    else await printReport(await run(options, defaultPlaces()));
  },
};
