/** The files of a report. They depend on the rows alone, so the same rows give the same bytes. */
import { sha256 } from "../lab/places.ts";
import { type ResultFiles, writeResults } from "../output/results_folder.ts";
import { plotPng, plotSvg } from "../view/plots/plot.ts";
import { escapeMarkdown, latexTable, markdownTable } from "../view/plots/table.ts";
import { comparisonPages } from "./comparison.ts";
import { PLOT_NAMES, plotOf } from "./plots.ts";
import { csvOf, type Results, rowsOf } from "./results.ts";
import { conditionsOf, summaryOf, TABLES } from "./tables.ts";

/** A name that needs no escaping in a link, on any file system. */
export const picturePath = (shape: string): string =>
  `gallery/${/^[a-z0-9_-]{1,60}$/.test(shape) ? shape : sha256(shape).slice(0, 16)}.png`;

function galleryFiles(results: Results): ResultFiles {
  const rows = new Map(rowsOf(results, "msd").map((row) => [row.shape, row]));
  const files: ResultFiles = {}, lines = ["# Gallery", "The skeleton and the error map of msd, for each shape."];
  for (const shape of results.shapes) {
    const row = rows.get(shape), path = picturePath(shape), name = escapeMarkdown(shape);
    files[path] = row?.picture ? Uint8Array.fromBase64(row.picture) : undefined;
    lines.push(files[path] ? `![${name}](${path})` : `Shape ${name}: ${row?.failure ? "failed" : "no picture"}.`);
  }
  return { ...files, "gallery.md": rows.size > 0 ? lines.join("\n\n") + "\n" : undefined };
}

export async function writeReport(results: Results, folder: string): Promise<void> {
  const { dataSet, shapes, seed, gridRows } = results;
  const files: ResultFiles = {
    "shapes.csv": csvOf(results.rows),
    "grid_speed.csv": gridRows.length > 0 ? csvOf(gridRows) : undefined,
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
  const gallery = files["gallery.md"] ? ", every picture in the [gallery](gallery.md)" : "";
  files["report.md"] = [
    "# Benchmark\n",
    `${summaryOf(results)}\n`,
    `Every row is in [shapes.csv](shapes.csv)${gallery}.\n`,
    ...Object.values(TABLES).map((table) => table(results)).filter(({ rows }) => rows.length > 0).map(markdownTable),
    ...plots.length > 0 ? ["## Plots\n", ...plots] : [],
  ].join("\n");
  await writeResults(folder, "benchmark", files);
}
