/** Plots, pictures and tables as notebook outputs. Outside a Jupyter kernel each prints its text. */
import { type Figure, plotPng } from "./plot.ts";
import { htmlTable, type Table, textTable } from "./table.ts";

async function display(text: string, formats: Record<string, string>): Promise<void> {
  let jupyter: typeof Deno.jupyter;
  try {
    jupyter = Deno.jupyter;
  } catch {
    return console.log(text);
  }
  await jupyter.display({ "text/plain": text, ...formats }, { raw: true });
  // Without a pause, nbconvert can take the cell for finished and drop its output.
  await new Promise((resolve) => setTimeout(resolve, 20));
}

export const displayPng = (title: string, png: Uint8Array): Promise<void> =>
  display(title, { "image/png": png.toBase64() });

export const displayPlot = (figure: Figure): Promise<void> => displayPng(figure.title, plotPng(figure));

export const displayTable = (table: Table): Promise<void> =>
  display(textTable(table), { "text/html": htmlTable(table) });

export const displayMarkdown = (text: string): Promise<void> => display(text, { "text/markdown": text });
