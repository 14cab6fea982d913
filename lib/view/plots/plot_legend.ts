/** Plot's own legends are HTML, so these are drawn as plots of their own. */
import * as Plot from "@observablehq/plot";
import { type Drawn, drawPlot, EM } from "./plot_svg.ts";
import { formatNumber } from "./table.ts";
import { textWidth } from "./text_width.ts";

const IN_UNITS: Plot.PlotOptions = { x: { type: "identity", axis: null }, y: { type: "identity", axis: null } };
const RAMP_STEPS = 48, RAMP_LENGTH = 12 * EM;

/** In rows that wrap. */
function swatches(series: unknown[], { color, symbol }: Plot.PlotOptions, width: number): Drawn {
  let x = EM, y = EM;
  const entries = series.map((name) => {
    const room = EM * (2.6 + textWidth(`${name}`));
    if (x + room > width + EM && x > EM) [x, y] = [EM, y + 1.5 * EM];
    x += room;
    return { name, x: x - room, y };
  });
  return drawPlot({
    ...IN_UNITS,
    width,
    height: series.length > 0 ? y + EM / 2 : 0,
    color: { ...color, domain: series },
    symbol,
    marks: [
      Plot.dot(entries, { x: "x", y: "y", fill: "name", symbol: symbol ? "name" : "square", r: 5 }),
      Plot.text(entries, { x: "x", y: "y", text: ({ name }) => `${name}`, dx: EM, textAnchor: "start" }),
    ],
  });
}

function ramp({ type, domain = [], apply }: Plot.Scale, label: string, width: number): Drawn {
  const ends = [...domain], least = ends[0], most = ends.at(-1);
  const valueAt = (t: number): number => type === "log" ? least * (most / least) ** t : least + t * (most - least);
  const before = `${label} ${formatNumber(least)}`.trim(), left = EM * (1 + textWidth(before));
  const steps = Array.from({ length: RAMP_STEPS }, (_, i) => ({
    x1: left + RAMP_LENGTH * i / RAMP_STEPS,
    fill: apply(valueAt((i + 0.5) / RAMP_STEPS)),
  }));
  return drawPlot({
    ...IN_UNITS,
    width,
    height: 1.5 * EM,
    color: { type: "identity" },
    marks: [
      // Each step runs to the end, under the later ones, so that no seam shows.
      Plot.rect(steps, { x1: "x1", x2: left + RAMP_LENGTH, y1: EM / 2, y2: 1.5 * EM, fill: "fill" }),
      Plot.text([before], { x: left - EM / 2, y: EM, textAnchor: "end" }),
      Plot.text([formatNumber(most)], { x: left + RAMP_LENGTH + EM / 2, y: EM, textAnchor: "start" }),
    ],
  });
}

/** The legend of the colour scale that `body` was drawn with. */
export function legendOf(body: Drawn, options: Plot.PlotOptions, width: number): Drawn {
  const scale = options.color?.legend === false ? undefined : body.scale("color");
  if (!scale?.domain || scale.type === "ordinal") return swatches([...scale?.domain ?? []], options, width);
  return ramp(scale, options.color?.label ?? "", width);
}
