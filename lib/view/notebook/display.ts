/** Plots, pictures and tables as notebook outputs. Outside a Jupyter kernel each prints its text. */
import { type Figure, plotPng } from "../plots/plot.ts";
import { htmlTable, type Table, textTable } from "../plots/table.ts";
import { emit } from "./kernel.ts";

const display = (text: string, formats: Record<string, string>): Promise<void> =>
  emit(text, () => ({ "text/plain": text, ...formats }));

export const displayPng = (title: string, png: Uint8Array): Promise<void> =>
  display(title, { "image/png": png.toBase64() });

export const displayPlot = (figure: Figure): Promise<void> => displayPng(figure.title, plotPng(figure));

export const displayTable = (table: Table): Promise<void> =>
  display(textTable(table), { "text/html": htmlTable(table) });

export const displayMarkdown = (text: string): Promise<void> => display(text, { "text/markdown": text });
