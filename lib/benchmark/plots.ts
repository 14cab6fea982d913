import * as Plot from "@observablehq/plot";
import { ERROR_FLOOR, linearAxis, logAxis } from "../view/plots/axes.ts";
import type { Figure } from "../view/plots/plot.ts";
import { properName, seriesColours } from "../view/plots/series.ts";
import { formatNumber } from "../view/plots/table.ts";
import { methodsOf, type Results, type Row, succeeded, summarise } from "./results.ts";

const BINS_PER_DECADE = 6;
const TIME = "time (s, logarithmic)";
const SYMBOLS: Plot.SymbolName[] = ["circle", "diamond", "square", "triangle", "cross", "star", "wye"];

const centred = (label: string): Plot.ScaleOptions => ({ ...linearAxis(label), grid: false });

/** The rows of one plot, and scales that give each method the same look in all plots. */
interface Data {
  rows: Row[];
  color: Plot.ScaleOptions;
  symbol: Plot.ScaleOptions;
}

function dataOf(results: Results, usable: (row: Row) => boolean): Data {
  const all = methodsOf(results).map(properName);
  // msd is drawn last, on top.
  const rows = succeeded(results.rows).filter(usable).sort((a, b) => +(a.method === "msd") - +(b.method === "msd"))
    .map((row) => ({ ...row, method: properName(row.method) }));
  const domain = all.filter((method) => rows.some((row) => row.method === method));
  const scale = (looks: string[]): Plot.ScaleOptions => ({
    domain,
    range: domain.map((method) => looks[all.indexOf(method) % looks.length]),
  });
  return { rows, color: scale(seriesColours(all)), symbol: scale(SYMBOLS) };
}

const dots = (rows: Row[], x: (row: Row) => number, y: (row: Row) => number): Plot.Markish =>
  Plot.dot(rows, { x, y, fill: "method", symbol: "method", r: 3.2, fillOpacity: 0.7 });

function errorAgainstElements({ rows, color, symbol }: Data): Figure {
  const elements = (row: Row): number => row.d!, error = (row: Row): number => row.eps!;
  const floored = rows.filter((row) => row.eps! <= ERROR_FLOOR).length;
  return {
    title: "Error against elements",
    note: "A point for each shape." +
      (floored > 0 ? ` The ${floored} with an error from 0 to ${ERROR_FLOOR.toFixed(5)} lie on the dashed line.` : ""),
    plot: {
      color,
      symbol,
      x: logAxis("elements d = v + e + f (logarithmic)", rows.map(elements)),
      y: logAxis("mean error eps (% of the longest side, logarithmic)", rows.map(error), ERROR_FLOOR),
      marks: [floored > 0 ? Plot.ruleY([ERROR_FLOOR], { strokeDasharray: "4 4" }) : null, dots(rows, elements, error)],
    },
  };
}

function timeHistogram({ rows, color }: Data): Figure {
  const binOf = (row: Row): number => Math.floor(BINS_PER_DECADE * Math.log10(row.time!));
  const bins = Array.from(Map.groupBy(rows, (row) => `${row.method} ${binOf(row)}`).values(), (members) => ({
    method: members[0].method,
    from: 10 ** (binOf(members[0]) / BINS_PER_DECADE),
    to: 10 ** ((binOf(members[0]) + 1) / BINS_PER_DECADE),
    count: members.length,
  }));
  const methods = [...color.domain!], tallest = Math.max(...bins.map(({ count }) => count));
  return {
    title: "Time for a shape",
    plot: {
      color,
      height: 70 + 76 * methods.length,
      x: logAxis(TIME, bins.flatMap(({ from, to }) => [from, to])),
      y: { ...centred("shapes"), domain: [0, tallest], ticks: [0, tallest], tickFormat: "d" },
      fy: { domain: methods, label: null, padding: 0.25, axis: "right" },
      marks: [
        Plot.rectY(bins, { x1: "from", x2: "to", y: "count", fy: "method", fill: "method", insetLeft: 1 }),
        Plot.ruleY([0]),
      ],
    },
  };
}

function timeAgainstSize({ rows, color, symbol }: Data): Figure {
  const size = (row: Row): number => Number(row["input.triangles"]), time = (row: Row): number => row.time!;
  const x = logAxis("triangles of the input mesh (logarithmic)", rows.map(size)), y = logAxis(TIME, rows.map(time));
  return {
    title: "Time against mesh size",
    note: "A point for each shape.",
    plot: { color, symbol, x, y, marks: [dots(rows, size, time)] },
  };
}

function timePerStage({ rows, color }: Data): Figure {
  const bars = [...Map.groupBy(rows, ({ method }) => method)].flatMap(([method, own]) =>
    [...new Set(own.flatMap(Object.keys))].filter((key) => /^seconds\.(?!total$)/.test(key)).map((key) => {
      const { mean, values } = summarise(own, key).get(method)!;
      // A shape that skips a stage spends no time in it.
      return {
        method,
        stage: `${method}: ${key.slice("seconds.".length)}`,
        seconds: mean * values.length / own.length,
      };
    }).sort((a, b) => b.seconds - a.seconds)
  );
  const text = ({ seconds }: { seconds: number }): string => formatNumber(seconds);
  return {
    title: "Time per stage",
    plot: {
      color,
      height: 70 + 18 * bars.length,
      marginRight: 64,
      x: { ...centred("mean time for a shape (s)"), grid: true },
      y: { ...centred("method and stage"), domain: bars.map(({ stage }) => stage) },
      marks: [
        Plot.barX(bars, { x: "seconds", y: "stage", fill: "method" }),
        Plot.text(bars, { x: "seconds", y: "stage", text, dx: 4, textAnchor: "start" }),
      ],
    },
  };
}

const isTimed = (row: Row): boolean => row.time! > 0;
const PLOTS = {
  "error-elements": [errorAgainstElements, (row: Row): boolean => row.d! > 0 && row.eps !== undefined],
  "time-histogram": [timeHistogram, isTimed],
  "time-size": [timeAgainstSize, isTimed],
  "time-stages": [timePerStage, isTimed],
} as const;

export type PlotName = keyof typeof PLOTS;
export const PLOT_NAMES = Object.keys(PLOTS) as PlotName[];

/** Nothing, if no row has what the plot shows. */
export function plotOf(results: Results, name: PlotName): Figure | undefined {
  const [draw, usable] = PLOTS[name], data = dataOf(results, usable);
  if (data.rows.length === 0) return undefined;
  const figure = draw(data), failed = results.rows.filter(({ status }) => status === "failed").length;
  return failed > 0 ? { ...figure, title: `${figure.title} (failed rows, not shown: ${failed})` } : figure;
}
