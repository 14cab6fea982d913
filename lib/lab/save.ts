/** Tables, figures and pictures as files for a paper. */
import type { PlotOptions } from "@observablehq/plot";
import { OptionError } from "../base/errors.ts";
import { ANY, checked, optionsOf, PATH, such, TEXT } from "../base/schema.ts";
import { extensionOf } from "../io/encoding.ts";
import { formatOf, labelOf, writeFiles } from "../io/files.ts";
import { emit, stoppable } from "../view/notebook/kernel.ts";
import { type Panel, renderPrint } from "../view/picture.ts";
import { type Figure, figureOf, isFigure, plotPng, plotSvg } from "../view/plots/plot.ts";
import { csvOfRows, ROWS, type Rows, tableOfRows } from "../view/plots/rows.ts";
import { latexTable, markdownTable } from "../view/plots/table.ts";
import { type PrintOptions, printSizeOf } from "../view/print_size.ts";
import { type ForEach, optionsForEach, panelOf, type ShowOptions } from "../view/show.ts";
import { type Geometry, isGeometry } from "../view/subjects.ts";

export interface FigureOptions extends PrintOptions {
  /** `false` leaves out the title and the note, for a paper's own caption. Text takes the title's place. */
  title?: boolean | string;
}

interface PictureOptions extends PrintOptions, ForEach<ShowOptions> {
  /** Of several subjects. By default up to four, in rows of even length. */
  columns?: number;
}

/** `printSizeOf` checks these. */
const PRINT = { width: ANY, height: ANY, dpi: ANY };
const TITLE = such<boolean | string>("true, false or text", (title) => ["boolean", "string"].includes(typeof title));
export const FIGURE_OPTIONS = optionsOf({ title: TITLE, ...PRINT });
const PICTURE_OPTIONS = optionsOf({ input: ANY, layer: ANY, title: ANY, columns: ANY, ...PRINT });

export type Files = [path: string, content: Uint8Array | string][];

/** The path in the format of its extension, or without one in every format. */
export function targetsOf<Format extends string>(path: string, formats: readonly Format[]): [string, Format][] {
  checked(PATH, path, "the first argument");
  // The end of `w-0.5` is no extension.
  if (/^[a-z][a-z0-9]{1,3}$/.test(extensionOf(path))) return [[path, formatOf(path, formats)]];
  return formats.map((format) => [`${path}.${format}`, format]);
}

export function tableFiles(targets: [string, "csv" | "md" | "tex"][], rows: Rows, title?: string): Files {
  const writers = { md: markdownTable, tex: latexTable };
  return targets.map((
    [path, format],
  ) => [path, format === "csv" ? csvOfRows(rows) : writers[format](tableOfRows(title, rows))]);
}

export async function figureFiles(
  targets: [string, "svg" | "pdf" | "png"][],
  given: Figure,
  options: FigureOptions,
): Promise<Files> {
  checked(FIGURE_OPTIONS, options);
  const { title = true } = options, size = printSizeOf(options), files: Files = [];
  const figure = title === false
    ? { title: "", plot: given.plot }
    : { ...given, title: title === true ? given.title : title };
  for (const [path, format] of targets) {
    // The PDF library takes long to load, and only this needs it.
    const write = format === "pdf"
      ? (await import("../view/plots/plot_pdf.ts")).plotPdf
      : { svg: plotSvg, png: plotPng }[format];
    files.push([path, await write(figure, size)]);
  }
  return files;
}

export async function sayWritten(what: string): Promise<void> {
  const line = labelOf(`Wrote ${what}`);
  await emit(line, () => ({ "text/plain": line }));
}

/** Writes the files together, and says where. */
export async function saveFiles(files: Files): Promise<void> {
  await stoppable(() => writeFiles(new Map(files)));
  await sayWritten(files.map(([path]) => path).join(", "));
}

/** Saves an arquero table or a list of objects as `.csv`, `.md` or `.tex`, or without an extension as all three. */
export async function saveTable(path: string, table: Rows, options: { title?: string } = {}): Promise<void> {
  checked(optionsOf({ title: TEXT }), options);
  const targets = targetsOf(path, ["csv", "md", "tex"]);
  checked(ROWS, table, "the table");
  await saveFiles(tableFiles(targets, table, options.title));
}

/** Saves a figure, or the options of `Plot.plot`, as `.svg`, `.pdf` or `.png`, or without an extension as all three. */
export async function saveFigure(
  path: string,
  figure: Figure | PlotOptions,
  options: FigureOptions = {},
): Promise<void> {
  const targets = targetsOf(path, ["svg", "pdf", "png"]);
  if (!isFigure(figure)) {
    throw new OptionError("saveFigure takes { title, plot }, or the options of Plot.plot with their marks");
  }
  await saveFiles(await figureFiles(targets, figureOf(figure), options));
}

/** Saves what `show` draws in 3D, or several side by side, as a `.png` for print. It has no title unless given one. */
export async function savePicture(
  path: string,
  subject: Geometry | readonly Geometry[],
  options: PictureOptions = {},
): Promise<void> {
  checked(PICTURE_OPTIONS, options);
  const [[target]] = targetsOf(path, ["png"]);
  const size = printSizeOf(options);
  const { input, layer, title = "", columns } = options;
  const subjects: Geometry[] = [subject].flat(), panels: Panel[] = [];
  if (!subjects.every(isGeometry)) {
    throw new OptionError(
      "savePicture takes a mesh, a medial axis, a skeleton, a diagram, Voronoi cells, a primitive or parts",
    );
  }
  for (const [i, own] of optionsForEach(subjects, { input, layer, title }).entries()) {
    panels.push(await panelOf(subjects[i], own));
  }
  await saveFiles([[target, renderPrint(panels, size, columns)]]);
}
