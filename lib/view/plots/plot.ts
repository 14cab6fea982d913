/** Observable Plot as files that stand alone. */
import * as Plot from "@observablehq/plot";
import { escapeMarkup } from "../markup.ts";
import { pngOfSvg } from "../png.ts";
import { LETTER_MILLIMETRES, pixelsOf, type PrintSize } from "../print_size.ts";
import { logAxis } from "./axes.ts";
import { legendOf } from "./plot_legend.ts";
import { type Drawn, drawPlot, EM } from "./plot_svg.ts";
import { seriesColours } from "./series.ts";
import { textWidth, wrapText } from "./text_width.ts";

export interface Figure {
  title: string;
  /** One line below the title. */
  note?: string;
  /** Series are told apart by `color`, and by `symbol` over the same domain. Both go into the legend. */
  plot: Plot.PlotOptions;
}

/** A figure laid out, in units of which a letter has `EM`. */
interface Layout {
  width: number;
  height: number;
  content: string;
}

const SCREEN_WIDTH = 760, TALLEST = 440, INK = "#222";
/** PNG pixels to a unit, on the screen. */
const DENSITY = 1.5;

/** A figure, or bare options of `Plot.plot`. */
export const isFigure = (subject: unknown): subject is Figure | Plot.PlotOptions =>
  typeof Object(subject).plot === "object" || Array.isArray(Object(subject).marks);

export function figureOf(subject: Figure | Plot.PlotOptions): Figure {
  if ("plot" in subject) return { ...subject, title: subject.title ?? "" };
  const text = (part: unknown): string | undefined => typeof part === "string" ? part : undefined;
  return { title: text(subject.title) ?? "", note: text(subject.subtitle ?? subject.caption), plot: subject };
}

/** Fills in what the plot leaves open: the methods' colours, the place of labels, and the ticks of logarithmic axes. */
function styled(plot: Plot.PlotOptions): Plot.PlotOptions {
  const { scale } = drawPlot(plot), options = { ...plot }, colours = scale("color");
  if (colours?.type === "ordinal" && !plot.color?.range && !plot.color?.scheme) {
    const domain = [...colours.domain!];
    options.color = { ...plot.color, type: "categorical", domain, range: seriesColours(domain) };
  }
  for (const name of ["x", "y"] as const) {
    if (!scale(name)) continue;
    const given = options[name] = { labelAnchor: "center", labelArrow: "none", ...plot[name] };
    if (given.type !== "log" || given.ticks !== undefined || given.tickFormat !== undefined) continue;
    const ends: number[] = [...scale(name)!.domain!], axis = logAxis(given.label, ends);
    const isShown = (tick: number): boolean =>
      !given.domain || (tick >= Math.min(...ends) && tick <= Math.max(...ends));
    options[name] = { ...axis, ...given, ticks: (axis.ticks as number[]).filter(isShown) };
  }
  return options;
}

/** On a logarithmic scale Plot blanks some labels even of ticks that were listed, unless it is given their text. */
function listedAxes(plot: Plot.PlotOptions): Plot.Markish[] {
  const own = [plot.marks as unknown[]].flat(Infinity).map((mark) => `${Object(mark).ariaLabel}`);
  return (["x", "y"] as const).map((name) => {
    const { type, axis, ticks, tickFormat: text, label, labelAnchor, labelArrow } = plot[name] ?? {};
    if (type !== "log" || !Array.isArray(ticks) || typeof text !== "function") return null;
    if (axis !== undefined || own.some((kind) => kind.startsWith(`${name}-axis`))) return null;
    const options = { text, label, labelAnchor, labelArrow };
    return name === "x" ? Plot.axisX(ticks, options) : Plot.axisY(ticks, options);
  });
}

/** Room for the label of the y axis, and for the longest of its ticks. Facets have theirs on the right beside a y axis. */
function sideMargins({ ticks }: Drawn): Plot.PlotOptions {
  const [y, fy] = [ticks("y"), ticks("fy")].map((labels) => Math.max(0, ...labels.map(textWidth)));
  return { marginLeft: EM * (2.8 + (y || fy)), marginRight: EM * (2 + (y && fy)) };
}

/** The x axis without those of its listed ticks whose labels would run into others. Powers of ten are kept first. */
function uncrowded(options: Plot.PlotOptions): Plot.PlotOptions["x"] {
  const { ticks, tickFormat } = options.x ?? {};
  if (!Array.isArray(ticks) || typeof tickFormat !== "function") return options.x;
  const { apply } = drawPlot(options).scale("x")!, kept: number[] = [];
  const reach = (tick: number): number => EM * (0.25 + textWidth(`${tickFormat(tick, 0)}`) / 2);
  const isPower = (tick: number): number => +Number.isInteger(Math.log10(tick));
  for (const tick of ticks.toSorted((a, b) => isPower(b) - isPower(a))) {
    if (kept.every((other) => Math.abs(apply(tick) - apply(other)) >= reach(tick) + reach(other))) kept.push(tick);
  }
  return { ...options.x, ticks: ticks.filter((tick) => kept.includes(tick)) };
}

/** The title and the note, wrapped to the width. */
function heading({ title, note = "" }: Figure, width: number): { marks: string; height: number } {
  const parts = [{ text: title, size: (width < SCREEN_WIDTH ? 1.15 : 1.35) * EM, ink: INK }, {
    text: note,
    size: EM,
    ink: "#555",
  }];
  let marks = "", y = 0;
  for (const { text, size, ink } of parts) {
    for (const line of wrapText(text, (width - EM) / size)) {
      y += 1.4 * size;
      marks += `<text x="${EM / 2}" y="${y}" font-size="${size}" fill="${ink}">${escapeMarkup(line)}</text>\n`;
    }
  }
  return { marks, height: y && y + EM / 2 };
}

/** Dark on its own white ground, so that it reads on light and dark pages. Without a size, it is for the screen. */
export function layOut(figure: Figure, size?: PrintSize): Layout {
  const units = (millimetres: number): number => Math.round(EM * millimetres / LETTER_MILLIMETRES);
  const width = size ? units(size.width) : SCREEN_WIDTH, inner = width - EM / 2;
  const plot = styled(figure.plot), head = heading(figure, width);
  const draft = {
    height: Math.min(TALLEST, Math.round(0.72 * width)),
    marginTop: plot.fx && !plot.fx.axis ? 3 * EM : EM,
    marginBottom: 3.5 * EM,
    ...plot,
    width: inner,
  };
  const withAxes = (options: Plot.PlotOptions): Plot.PlotOptions => ({
    ...options,
    marks: [...listedAxes(options), ...plot.marks ?? []],
  });
  const framed = { ...sideMargins(drawPlot(withAxes(draft))), ...draft };
  const options = withAxes({ ...framed, x: uncrowded(framed) });
  let body = drawPlot(options);
  const key = legendOf(body, plot, inner), top = head.height + key.height;
  if (size?.height) body = drawPlot({ ...options, height: units(size.height) - top });
  const height = Math.round(top + body.height);
  const content = `<title>${escapeMarkup(figure.title)}</title>
<rect width="${width}" height="${height}" fill="white"/>
<g font-family="DejaVu Sans, Verdana, sans-serif" font-size="${EM}" color="${INK}" fill="${INK}">
${head.marks}<g transform="translate(${EM / 4},${head.height})" text-anchor="middle">${key.marks}</g>
<g transform="translate(${EM / 4},${top})" text-anchor="middle">${body.marks}</g>
</g>`;
  return { width, height, content };
}

/** A document that is `across` wide, in `unit`. */
export function svgOf({ width, height, content }: Layout, across: number, unit: "" | "mm" = ""): string {
  const down = (across * height / width).toFixed(unit ? 2 : 0);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${across}${unit}" height="${down}${unit}" ` +
    `viewBox="0 0 ${width} ${height}">\n${content}\n</svg>\n`;
}

export const plotSvg = (figure: Figure, size?: PrintSize): string =>
  svgOf(layOut(figure, size), size?.width ?? SCREEN_WIDTH, size ? "mm" : "");

export function plotPng(figure: Figure, size?: PrintSize): Uint8Array {
  const pixels = size ? pixelsOf(size.width, size) : DENSITY * SCREEN_WIDTH;
  return pngOfSvg(svgOf(layOut(figure, size), pixels), size?.dpi);
}
