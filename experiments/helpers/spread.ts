/** Means and their spread over seeds, as rows and as plots. */
import * as Plot from "@observablehq/plot";
import { extent, mean } from "simple-statistics";
import { floorOf } from "../../lib/lab/measures.ts";
import { linearAxis, logAxis } from "../../lib/view/axes.ts";
import type { Figure } from "../../lib/view/plot.ts";
import { formatNumber } from "../../lib/view/table.ts";

export interface Spread {
  mean: number;
  /** The least and the greatest of the seeds' own means. */
  low: number;
  high: number;
}

type Run = { seed: number };
type Figures<Row> = { [Key in keyof Row]-?: Row[Key] extends number ? Key : never }[keyof Row];

/** The mean of a column over all shapes, and how far that mean moves from seed to seed. */
export function spreadOf<Row extends Run>(rows: readonly Row[], column: Figures<Row>): Spread {
  const means = [...Map.groupBy(rows, ({ seed }) => seed).values()].map((some) =>
    mean(some.map((row) => row[column] as number))
  );
  const [low, high] = extent(means);
  return { mean: mean(means), low, high };
}

export function spreadText({ mean, low, high }: Spread): string {
  const [middle, from, to] = [mean, low, high].map(formatNumber);
  return from === to ? middle : `${middle} (${from} to ${to})`;
}

/** Whether every seed of `a` is below every seed of `b`. */
export const clearlyBelow = (a: Spread, b: Spread): boolean => a.high < b.low;

/** "Agrees" if the figure falls beyond the seeds' spread, and "partly" if only its mean does. */
export function verdictOnFall(from: Spread, to: Spread): "agrees" | "partly agrees" | "disagrees" {
  return clearlyBelow(to, from) ? "agrees" : to.mean < from.mean ? "partly agrees" : "disagrees";
}

const groupsOf = <Row>(
  rows: readonly Row[],
  keys: readonly (keyof Row)[],
): Row[][] => [...Map.groupBy(rows, (row) => JSON.stringify(keys.map((key) => row[key]))).values()];

export const SPREAD_NOTE = "Means over the shapes. In brackets: the least and greatest such mean among the seeds.";

/** A row for each value of the keys; `columns` maps each heading to the column that it sums up. */
export function summary<Row extends Run>(
  rows: readonly Row[],
  keys: readonly (keyof Row)[],
  columns: Record<string, Figures<Row>>,
): object[] {
  return groupsOf(rows, keys).map((group) =>
    Object.fromEntries([
      ...keys.map((key) => [key, group[0][key]]),
      ...Object.entries(columns).map(([heading, column]) => [heading, spreadText(spreadOf(group, column))]),
    ])
  );
}

export interface Axis<Row> {
  column: Figures<Row>;
  label: string;
  log?: boolean;
}

export const linearScale = linearAxis;

export interface CurveOptions<Row> {
  title: string;
  x: Axis<Row>;
  y: Axis<Row>;
  /** One line for each value of this column. */
  series: keyof Row;
  /** One point for each value of this column; by default, of `x`. */
  setting?: keyof Row;
  /** More marks, such as the paper's figures. */
  marks?: Plot.Markish[];
}

/** Lines through the means, with a bar for the range of the seeds. */
export function curves<Row extends Run>(rows: readonly Row[], options: CurveOptions<Row>): Figure {
  const { title, x, y, series, setting = x.column, marks = [] } = options;
  const points = groupsOf(rows, [series, setting])
    .map((group) => ({
      series: `${group[0][series]}`,
      x: spreadOf(group, x.column).mean,
      ...spreadOf(group, y.column),
    }));
  const scale = ({ column, label, log }: Axis<Row>, values: number[]): Plot.ScaleOptions =>
    log ? logAxis(label, values, floorOf(String(column))) : { ...linearScale(label), nice: true };
  const seeds = new Set(rows.map(({ seed }) => seed)).size, domain = [...new Set(points.map((point) => point.series))];
  return {
    title,
    note: seeds > 1 ? `Points are means of ${seeds} seeds, and bars span the seeds.` : "One seed.",
    plot: {
      x: scale(x, points.map((point) => point.x)),
      y: scale(y, points.flatMap(({ low, high }) => [low, high])),
      color: { domain },
      symbol: { domain },
      marks: [
        Plot.ruleX(points, { x: "x", y1: "low", y2: "high", stroke: "series", strokeWidth: 3, strokeOpacity: 0.4 }),
        Plot.line(points, { x: "x", y: "mean", stroke: "series", sort: "x" }),
        Plot.dot(points, { x: "x", y: "mean", fill: "series", symbol: "series", r: 4 }),
        ...marks,
      ],
    },
  };
}

/** A curve's height at `x`, on logarithmic axes between its points, or nothing beyond its ends. */
export function logInterpolate(points: readonly [x: number, y: number][], x: number): number | undefined {
  const sorted = points.toSorted(([a], [b]) => a - b), after = sorted.findIndex(([at]) => at >= x);
  if (after <= 0) return sorted[0]?.[0] === x ? sorted[0][1] : undefined;
  const [[x0, y0], [x1, y1]] = sorted.slice(after - 1);
  return y0 * (y1 / y0) ** (Math.log(x / x0) / Math.log(x1 / x0));
}
