/** Observable Plot's drawings as SVG text, without a browser. */
import * as Plot from "@observablehq/plot";
import { DOMParser } from "linkedom";
import { escapeMarkup } from "../markup.ts";

/** The height of letters, in the units of a drawing. */
export const EM = 12;

export interface Drawn {
  /** Plot's contents without its root, whose style sheet would leak into a page that embeds them. */
  marks: string;
  height: number;
  /** The labels of an axis's ticks. */
  ticks(axis: "y" | "fy"): string[];
  scale(name: Plot.ScaleName): Plot.Scale | undefined;
}

interface SvgNode {
  localName: string;
  /** Text has none. */
  attributes?: Iterable<{ name: string; value: string }>;
  childNodes: SvgNode[];
  textContent: string;
}

/** linkedom's own serialiser leaves `<` and `&` bare in attributes. */
function serialise({ localName, attributes, childNodes, textContent }: SvgNode): string {
  if (!attributes) return escapeMarkup(textContent);
  const written = Array.from(attributes, ({ name, value }) => ` ${name}="${escapeMarkup(`${value}`)}"`).join("");
  return `<${localName}${written}>${childNodes.map(serialise).join("")}</${localName}>`;
}

/** With a title, a caption or a legend, Plot would make HTML. Those are drawn apart. */
function withoutHtml(
  { title: _title, subtitle: _subtitle, caption: _caption, ...options }: Plot.PlotOptions,
): Plot.PlotOptions {
  for (const name of ["color", "symbol", "opacity"] as const) {
    if (options[name]) options[name] = { ...options[name], legend: false };
  }
  return { ...options, figure: false };
}

export function drawPlot(options: Plot.PlotOptions): Drawn {
  const document = new DOMParser().parseFromString("<html></html>", "text/html");
  const root = Plot.plot({ ...withoutHtml(options), document }), { childNodes } = root as unknown as SvgNode;
  return {
    marks: childNodes.filter(({ localName }) => localName !== "style").map(serialise).join(""),
    height: Number(root.getAttribute("height")),
    ticks: (axis) =>
      Array.from(
        root.querySelectorAll(`[aria-label="${axis}-axis tick label"] text`),
        (text) => (text as SvgNode).textContent,
      ),
    scale: (name) => root.scale(name),
  };
}
