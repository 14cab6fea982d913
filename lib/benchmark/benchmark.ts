/** The benchmark as a script or a notebook sees it. */
import { checked, oneOf } from "../base/schema.ts";
import { sparingInputs } from "../io/files.ts";
import { defaultPlaces } from "../lab/places.ts";
import { displayMarkdown, displayPlot, displayPng, displayTable } from "../view/notebook/display.ts";
import type { BenchmarkOptions } from "./options.ts";
import { PLOT_NAMES, type PlotName, plotOf } from "./plots.ts";
import type { Results, Row } from "./results.ts";
import { run } from "./run.ts";
import { summaryOf, type TableName, TABLES } from "./tables.ts";

type Part = "summary" | "worst" | TableName | PlotName;

export interface Benchmark {
  /** The lines of `shapes.csv`. */
  rows: Row[];
  /** Where the report was written. */
  folder: string;
  /** Displays parts of the report in a notebook, or prints their text. */
  show(...parts: Part[]): Promise<void>;
}

const PART = oneOf(["summary", ...Object.keys(TABLES), ...PLOT_NAMES, "worst"]);
const WORST_SHOWN = 3;

async function showPart(results: Results, part: Part): Promise<void> {
  checked(PART, part, "the part");
  if (part === "summary") return await displayMarkdown(summaryOf(results));
  if (part === "worst") {
    const worst = results.rows.filter(({ picture }) => picture).sort((a, b) => b.eps! - a.eps!).slice(0, WORST_SHOWN);
    for (const { shape, picture } of worst) await displayPng(shape, Uint8Array.fromBase64(picture!));
  } else if (Object.hasOwn(TABLES, part)) {
    const table = TABLES[part as TableName](results);
    await (table.rows.length > 0 ? displayTable(table) : displayMarkdown(`${table.title}: none in this run.`));
  } else {
    const figure = plotOf(results, part as PlotName);
    await (figure ? displayPlot(figure) : displayMarkdown(`No row has the figures for ${part}.`));
  }
}

/** Runs the rows that cannot be reused, and writes the report. A row that fails is recorded, and the run goes on. */
export async function runBenchmark(options: BenchmarkOptions = {}): Promise<Benchmark> {
  const { results, folder } = await sparingInputs([], () => run(options, defaultPlaces()));
  return {
    rows: results.rows.map(({ picture: _, ...row }) => row),
    folder,
    async show(...parts): Promise<void> {
      for (const part of parts) await showPart(results, part);
    },
  };
}
