/** Observable Plot as files that stand alone. */
import * as Plot from "@observablehq/plot";
import { encode } from "fast-png";
import { DOMParser } from "linkedom";
import { escapeMarkup } from "./markup.ts";
import { rasteriseSvg } from "./svg_raster.ts";

export interface Figure {
  title: string;
  /** One line below the title. */
  note?: string;
  /** Series are told apart by `color`, and by `symbol` over the same domain. Both go into the legend. */
  plot: Plot.PlotOptions;
}

interface SvgNode {
  localName: string;
  /** Text has none. */
  attributes?: Iterable<{ name: string; value: string }>;
  childNodes: SvgNode[];
  textContent: string;
}

const WIDTH = 760, EM = 12, INK = "#222";
/** PNG pixels to an SVG unit. */
const DENSITY = 1.5;

/** linkedom's own serialiser leaves `<` and `&` bare in attributes. */
function serialise({ localName, attributes, childNodes, textContent }: SvgNode): string {
  if (!attributes) return escapeMarkup(textContent);
  const written = Array.from(attributes, ({ name, value }) => ` ${name}="${escapeMarkup(`${value}`)}"`).join("");
  return `<${localName}${written}>${childNodes.map(serialise).join("")}</${localName}>`;
}

/** Plot's contents without its root, whose style sheet would leak into a page that embeds them. */
function draw(options: Plot.PlotOptions): { marks: string; height: number; series: string[] } {
  const document = new DOMParser().parseFromString("<html></html>", "text/html");
  const root = Plot.plot({ ...options, width: WIDTH - 2 * EM, document }), { childNodes } = root as unknown as SvgNode;
  return {
    marks: childNodes.filter(({ localName }) => localName !== "style").map(serialise).join(""),
    height: Number(root.getAttribute("height")),
    series: Array.from(root.scale("color")?.domain ?? []),
  };
}

/** Plot's own legends are HTML, so this one is drawn as a second plot, in rows that wrap. */
function legend(series: string[], { color, symbol }: Plot.PlotOptions): { marks: string; height: number } {
  let x = EM, y = EM;
  const entries = series.map((name) => {
    const width = EM * (3 + 0.6 * name.length);
    if (x + width > WIDTH - EM && x > EM) [x, y] = [EM, y + 1.5 * EM];
    x += width;
    return { name, x: x - width, y };
  });
  return draw({
    height: series.length > 0 ? y + EM : 0,
    x: { type: "identity", axis: null },
    y: { type: "identity", axis: null },
    color: { ...color, domain: series },
    symbol,
    marks: [
      Plot.dot(entries, { x: "x", y: "y", fill: "name", symbol: symbol ? "name" : "square", r: 5 }),
      Plot.text(entries, { x: "x", y: "y", text: "name", dx: EM, textAnchor: "start" }),
    ],
  });
}

/** On a logarithmic scale Plot blanks some labels even of ticks that were listed, unless it is given their text. */
function listedAxes({ x, y }: Plot.PlotOptions): Plot.Markish[] {
  return [x, y].map((scale, i) => {
    const { type, ticks, tickFormat: text, label, labelAnchor, labelArrow } = scale ?? {};
    if (type !== "log" || !Array.isArray(ticks) || typeof text !== "function") return null;
    const options = { text, label, labelAnchor, labelArrow };
    return i === 0 ? Plot.axisX(ticks, options) : Plot.axisY(ticks, options);
  });
}

/** Dark on its own white ground, so that it reads on light and dark pages. */
export function plotSvg({ title, note, plot }: Figure): string {
  const frame = { height: 440, marginTop: 16, marginRight: 28, marginBottom: 48, marginLeft: 76 };
  const body = draw({ ...frame, ...plot, marks: [...listedAxes(plot), ...plot.marks ?? []] });
  const key = legend(body.series, plot), top = (note ? 4.4 : 3) * EM, height = top + key.height + body.height;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" ` +
    `font-family="DejaVu Sans, Verdana, sans-serif" font-size="${EM}" color="${INK}" fill="${INK}">
<title>${escapeMarkup(title)}</title>
<rect width="${WIDTH}" height="${height}" fill="white"/>
<text x="${1.5 * EM}" y="${2.2 * EM}" font-size="${1.35 * EM}">${escapeMarkup(title)}</text>
<text x="${1.5 * EM}" y="${3.8 * EM}" fill="#555">${escapeMarkup(note ?? "")}</text>
<g transform="translate(${EM},${top})" text-anchor="middle">${key.marks}</g>
<g transform="translate(${EM},${top + key.height})" text-anchor="middle">${body.marks}</g>
</svg>
`;
}

export function plotPng(figure: Figure): Uint8Array {
  const enlarged = plotSvg(figure).replace(
    /width="([\d.]+)" height="([\d.]+)"/,
    (_, width, height) => `width="${Math.round(DENSITY * width)}" height="${Math.round(DENSITY * height)}"`,
  );
  return encode({ ...rasteriseSvg(enlarged), channels: 3 });
}
