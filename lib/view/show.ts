import type { PlotOptions } from "@observablehq/plot";
import { OptionError } from "../base/errors.ts";
import { ANY, checked, optionsOf, TEXT } from "../base/schema.ts";
import { asDiagram } from "../diagram/diagram.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { asMedialMesh, asMesh } from "../geometry/schemas.ts";
import { escapeMarkup } from "./markup.ts";
import { heedHalt } from "./notebook/cells.ts";
import { displayPlot, displayTable } from "./notebook/display.ts";
import { emit, inKernel, stillsOnly } from "./notebook/kernel.ts";
import { displayScenes, scenesOutput, sideBySide, viewerFrame } from "./notebook/notebook.ts";
import type { Panel } from "./picture.ts";
import { type Figure, figureOf, isFigure, plotPng } from "./plots/plot.ts";
import { type Rows, tableOfRows } from "./plots/rows.ts";
import { htmlTable, type Table } from "./plots/table.ts";
import type { Layer } from "./scene.ts";
import { sceneOf } from "./subject_scene.ts";
import { type Geometry, isArquero, isGeometry, isRuns, type Summarised } from "./subjects.ts";

export interface ShowOptions {
  /** The shape that it was made from: drawn round a skeleton, and needed for an error map. */
  input?: Mesh;
  /** The layer to start on, and to draw in the still picture. */
  layer?: Layer;
  title?: string;
}

type Subject = Geometry | Figure | PlotOptions | Rows | Summarised;
export type ForEach<T> = { [Name in keyof T]: T[Name] | readonly (T[Name] | undefined)[] };
type Item = Panel | { figure: Figure } | { table: Table };

/** A notebook cannot hold a table of every vertex. */
const MOST_ROWS = 200;
const OPTIONS = optionsOf({ input: ANY, layer: TEXT, title: TEXT });

const isRow = (row: unknown): boolean =>
  row instanceof Object && !Array.isArray(row) && !ArrayBuffer.isView(row) &&
  ![isGeometry, isFigure, isArquero, isRuns].some((is) => is(row));
const isRows = (subject: unknown): subject is Rows =>
  isArquero(subject) || (Array.isArray(subject) && subject.every(isRow));

function asGeometry(subject: Geometry): Geometry {
  if ("primitives" in subject) return asDiagram(subject);
  if ("parts" in subject) return { parts: subject.parts.map((part, i) => asMesh(part, `part ${i}`)) };
  if ("cells" in subject) return { ...subject, axis: asMedialMesh(subject.axis, "the medial axis") };
  return "triangles" in subject ? asMesh(subject) : asMedialMesh(subject);
}

export async function panelOf(subject: Geometry, { input, layer, title }: ShowOptions): Promise<Panel> {
  const scene = await sceneOf(asGeometry(subject), input === undefined ? input : asMesh(input, "the input"), layer);
  return { scene: { ...scene, title: title ?? scene.title }, layer };
}

/** Each subject's own options, of those given as one value for all or as a list. */
export function optionsForEach({ length }: readonly unknown[], options: ForEach<ShowOptions>): ShowOptions[] {
  for (const [name, value] of Object.entries(options)) {
    if (Array.isArray(value) && value.length !== length) {
      throw new OptionError(`${name} lists ${value.length} values for ${length} subjects`);
    }
  }
  const optionsAt = (i: number): ShowOptions =>
    Object.fromEntries(Object.entries(options).map(([name, value]) => [name, Array.isArray(value) ? value[i] : value]));
  return Array.from({ length }, (_, i) => optionsAt(i));
}

async function itemOf(subject: Subject, options: ShowOptions): Promise<Item> {
  const { title } = checked(OPTIONS, options);
  if (isRuns(subject)) subject = subject.summary();
  if (isGeometry(subject)) return await panelOf(subject, options);
  if (isFigure(subject)) return { figure: { ...figureOf(subject), ...title !== undefined && { title } } };
  if (!isRows(subject)) {
    throw new OptionError(
      "show takes a mesh, a medial axis, a skeleton or a diagram, Voronoi cells, a primitive, parts, runs, a table or a plot",
    );
  }
  const table = tableOfRows(title, subject), { length } = table.rows;
  const notes = length > MOST_ROWS ? [`The first ${MOST_ROWS} of ${length} rows.`] : length === 0 ? ["No rows."] : [];
  return { table: { ...table, rows: table.rows.slice(0, MOST_ROWS), notes: [...table.notes, ...notes] } };
}

function htmlOf(item: Item): string | Promise<string> {
  if ("scene" in item) return viewerFrame(item);
  if ("table" in item) return htmlTable(item.table);
  const png = plotPng(item.figure).toBase64();
  return `<img alt="${escapeMarkup(item.figure.title)}" style="max-width:100%" src="data:image/png;base64,${png}">`;
}

async function display(items: Item[]): Promise<void> {
  const panels = items.filter((item) => "scene" in item);
  if (panels.length === items.length) return await displayScenes(panels);
  if (items.length > 1 && inKernel() && !stillsOnly()) {
    return await emit("", async () => ({
      ...panels.length > 0 && await scenesOutput(panels, true),
      "text/html": sideBySide(await Promise.all(items.map(htmlOf))),
    }));
  }
  for (const item of items) {
    if ("scene" in item) await displayScenes([item]);
    else await ("table" in item ? displayTable(item.table) : displayPlot(item.figure));
  }
}

/**
 * Displays in a notebook a mesh, medial axis, Voronoi cells, skeleton, primitive, diagram, parts, runs, table or plot, or a
 * list of them side by side. Each option is then one value for all, or a list with one for each.
 */
export async function show(subject: Subject | readonly Subject[], options: ForEach<ShowOptions> = {}): Promise<void> {
  heedHalt();
  checked(optionsOf({ input: ANY, layer: ANY, title: ANY }), options);
  const subjects = (Array.isArray(subject) && !isRows(subject) ? subject : [subject]) as Subject[], items: Item[] = [];
  for (const [i, own] of optionsForEach(subjects, options).entries()) items.push(await itemOf(subjects[i], own));
  await display(items);
}
