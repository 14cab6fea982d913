/** The files of a report. They depend on the rows alone, so the same rows give the same bytes. */
import { type ResultFiles, writeResults } from "../output/results_folder.ts";
import { plotPng, plotSvg } from "../view/plots/plot.ts";
import { escapeMarkdown, latexTable, markdownTable } from "../view/plots/table.ts";
import { comparisonPages } from "./comparison.ts";
import { rowsToCsv } from "./csv.ts";
import { PLOT_NAMES, plotOf } from "./plots.ts";
import { type Results, rowsOf } from "./results.ts";
import { picturePath } from "./store.ts";
import { conditionsOf, summaryOf, TABLES } from "./tables.ts";

function galleryFiles(results: Results): ResultFiles {
  const entries = new Map(results.entries.filter(({ row }) => row.method === "msd").map((e) => [e.row.shape, e]));
  const files: ResultFiles = {}, lines = ["# Gallery", "The skeleton and the error map of msd, for each shape."];
  for (const shape of results.shapes) {
    const entry = entries.get(shape), path = picturePath(shape), name = escapeMarkdown(shape);
    files[path] = entry?.picture ? Uint8Array.fromBase64(entry.picture) : undefined;
    lines.push(files[path] ? `![${name}](${path})` : `Shape ${name}: ${entry?.row.failure ? "failed" : "no picture"}.`);
  }
  return { ...files, "gallery.md": entries.size > 0 ? lines.join("\n\n") + "\n" : undefined };
}

export async function writeReport(results: Results, folder: string): Promise<void> {
  const { dataSet, shapes, seed, gridRows } = results, { targets: _, ...reported } = TABLES;
  const files: ResultFiles = {
    "shapes.csv": rowsToCsv(rowsOf(results)),
    "grid_speed.csv": gridRows.length > 0 ? rowsToCsv(gridRows) : undefined,
    "table.md": markdownTable(TABLES.methods(results)),
    "table.tex": latexTable(TABLES.methods(results), false),
    "table-full.md": markdownTable(TABLES.comparison(results)),
    "table-full.tex": comparisonPages(results).map((page) => latexTable(page)).join("\n"),
    "run.json": JSON.stringify({ dataSet, shapes: shapes.length, seed, runs: conditionsOf(results) }, null, 2) + "\n",
    ...galleryFiles(results),
  };
  const plots = PLOT_NAMES.flatMap((name) => {
    const figure = plotOf(results, name);
    files[`${name}.svg`] = figure && plotSvg(figure);
    files[`${name}.png`] = figure && plotPng(figure);
    return figure ? [`![${escapeMarkdown(figure.title)}](${name}.png)\n`] : [];
  });
  files["report.md"] = [
    "# Benchmark\n",
    `${summaryOf(results)}\n`,
    `Every row is in [shapes.csv](shapes.csv)${
      files["gallery.md"] ? ", every picture in the [gallery](gallery.md)" : ""
    }.\n`,
    ...Object.values(reported).map((table) => table(results)).filter(({ rows }) => rows.length > 0).map(markdownTable),
    ...plots.length > 0 ? ["## Plots\n", ...plots] : [],
  ].join("\n");
  await writeResults(folder, "benchmark", files);
}
