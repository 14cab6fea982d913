/** A measure against a setting, as a figure. */
import * as Plot from "@observablehq/plot";
import { ANY, listOf, oneOf, optionsOf, TEXT } from "../base/schema.ts";
import { floorOf, linearAxis, logAxis } from "../view/plots/axes.ts";
import type { Figure } from "../view/plots/plot.ts";
import { properName } from "../view/plots/series.ts";
import { formatNumber } from "../view/plots/table.ts";
import { labelOfColumn } from "./measures.ts";
import {
  comparable,
  distinct,
  estimateIn,
  groupsOf,
  intervalNote,
  OVER,
  type Over,
  type Row,
  shownEstimate,
  usualOver,
} from "./samples.ts";

export interface CurveOptions {
  /** The column along the bottom: by default the first that was varied. A measure's mean is taken at each setting. */
  x?: string;
  /** A line for each value of this column, such as `shape`. By default, for each of the other settings. */
  series?: string;
  /** The logarithmic axes. By default, those whose values span a factor of 30. */
  log?: "x" | "y" | "xy" | "none";
  title?: string;
  xLabel?: string;
  yLabel?: string;
  over?: Over;
  /** More marks of Observable Plot, such as a published figure. */
  marks?: Plot.Markish[];
}

interface Point {
  series: string;
  x: unknown;
  mean: number;
  low: number;
  high: number;
}

export const CURVE_OPTIONS = optionsOf({
  x: TEXT,
  series: TEXT,
  log: oneOf(["x", "y", "xy", "none"]),
  title: TEXT,
  xLabel: TEXT,
  yLabel: TEXT,
  over: OVER,
  marks: listOf(ANY),
});

/** Over a greater factor, a linear axis would press the small values together. */
const WIDEST_LINEAR = 30;
/** Beyond so many, the settings are too close to have a tick each. */
const MOST_TICKS = 8;
/** In units of the drawing: how far the bars of neighbouring series stand apart. */
const DODGE = 5;

function isWide(values: number[], floor: number): boolean {
  const drawn = values.map((x) => Math.max(x, floor));
  return Math.min(...drawn) > 0 && Math.max(...drawn) >= WIDEST_LINEAR * Math.min(...drawn);
}

function xScale(points: Point[], column: string, isSetting: boolean, { log, xLabel }: CurveOptions): Plot.ScaleOptions {
  const values = [...new Set(points.map(({ x }) => x))], label = xLabel ?? labelOfColumn(column);
  if (!values.every((x) => typeof x === "number")) {
    return { ...linearAxis(label), grid: false, type: "point", domain: values, tickFormat: String };
  }
  const hasOwnTicks = (isSetting && values.length <= MOST_TICKS) || values.length === 1;
  const isLog = log?.includes("x") ?? isWide(values, floorOf(column));
  const axis = isLog ? logAxis(label, values, floorOf(column)) : { ...linearAxis(label), ticks: 6 };
  return { ...axis, inset: 16, ...hasOwnTicks && { domain: undefined, ticks: values, tickFormat: formatNumber } };
}

function yScale(points: Point[], column: string, { log, yLabel }: CurveOptions): Plot.ScaleOptions {
  const means = points.map(({ mean }) => mean), floor = floorOf(column), label = yLabel ?? labelOfColumn(column);
  const ends = points.flatMap(({ low, high }) => [low, high]).filter(Number.isFinite);
  if (log?.includes("y") ?? (isWide(means, floor) || means.every((mean) => Math.abs(mean) < floor))) {
    // An interval that reaches 0 runs to the axis.
    const scale = logAxis(label, [...means, ...ends.filter((end) => end > Math.min(...means) / WIDEST_LINEAR)], floor);
    const [bottom] = scale.domain as number[];
    return { ...scale, transform: (y: number): number => Math.max(y, bottom) };
  }
  const least = Math.min(...means, ...ends), most = Math.max(...means, ...ends);
  // A constant has no range of its own, so it is shown against 0.
  const domain = most - least > 1e-9 * Math.abs(most)
    ? undefined
    : [Math.min(0, 1.2 * most), Math.max(0, 1.2 * most) || +(most === 0)];
  return { ...linearAxis(label), nice: true, ticks: 6, zero: least < most / 2, domain };
}

export function curveOf(
  rows: readonly Row[],
  settings: readonly string[],
  measure: string,
  options: CurveOptions,
): Figure {
  const { x = settings[0] ?? "shape", over, marks = [] } = options;
  const isSetting = [...settings, "shape", "seed"].includes(x);
  // Against a measure, a line runs through the values of the last setting.
  const along = isSetting ? x : settings.findLast((column) => column !== options.series) ?? "shape";
  const others = settings.filter((column) => column !== along && distinct(rows, column).length > 1);
  const lines = options.series ? [options.series] : others, columns = [...lines, along];
  const groups = groupsOf(comparable(rows, settings, columns, measure, ...isSetting ? [] : [x]), columns);
  // Named settings stand alone, so each can have its colour, which for a method is the same everywhere.
  const coloured = lines.length === 0 && isSetting && rows.some((row) => typeof row[x] === "string") ? [x] : lines;
  const nameOf = (row: Row): string =>
    coloured.map((column) => typeof row[column] === "string" ? properName(row[column]) : `${column} = ${row[column]}`)
      .join(", ");
  const points = groups.map((group): Point => ({
    series: nameOf(group[0]),
    x: isSetting ? group[0][x] : estimateIn(group, x, over ?? usualOver(group)).mean,
    ...shownEstimate(group, measure, over ?? usualOver(group)),
  })).filter(({ mean }) => Number.isFinite(mean));

  const domain = [...new Set(points.map(({ series }) => series))], xAxis = xScale(points, x, isSetting, options);
  const mayOverlap = isSetting && coloured === lines &&
    (xAxis.type === "point" || points.some(({ low, high }) => low < high));
  const drawn = domain.flatMap((name, i) => {
    const own = points.filter(({ series }) => series === name);
    const at = { x: "x", dx: mayOverlap ? DODGE * (i - (domain.length - 1) / 2) : 0 };
    const bars = own.filter(({ low }) => Number.isFinite(low));
    return [
      Plot.ruleX(bars, { ...at, y1: "low", y2: "high", stroke: "series", strokeWidth: 3, strokeOpacity: 0.35 }),
      xAxis.type === "point" ? null : Plot.line(own, { ...at, y: "mean", stroke: "series", sort: "x" }),
      Plot.dot(own, { ...at, y: "mean", fill: "series", symbol: "series", r: 4 }),
    ];
  });
  return {
    title: options.title ??
      `${labelOfColumn(measure).replace(/ \(.*/, "")} against ${labelOfColumn(x).replace(/ \(.*/, "")}`,
    note: intervalNote(groups, over),
    plot: {
      x: xAxis,
      y: yScale(points, measure, options),
      color: { domain, legend: lines.length > 0 },
      symbol: { domain },
      marks: [...drawn, ...marks],
    },
  };
}
