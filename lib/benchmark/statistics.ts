import { from, op } from "arquero";
import { mean, median, quantile, sampleWithReplacement } from "simple-statistics";
import { seededRandom } from "../base/random.ts";
import { withoutNoise } from "../lab/measures.ts";
import { succeeded } from "./results.ts";
import type { Row } from "./row.ts";

export interface Summary {
  min: number;
  max: number;
  mean: number;
  values: number[];
}

const RESAMPLES = 2000;

/** A column of a row, or `areaEps`: the larger of its two area errors. Rounding noise is 0. */
export function valueOf(row: Row, quantity: string): number | undefined {
  const value = quantity === "areaEps" && row.areaEps1 !== undefined
    ? Math.max(row.areaEps1, row.areaEps2!)
    : row[quantity];
  return typeof value === "number" ? withoutNoise(quantity, value) : undefined;
}

/** For each method, over its successful rows that have the quantity. */
export function summarise(rows: Row[], quantity: string): Map<string, Summary> {
  const points = succeeded(rows).map((row) => ({ method: row.method, x: valueOf(row, quantity) }))
    .filter(({ x }) => x !== undefined);
  if (points.length === 0) return new Map();
  const groups = from(points).groupby("method")
    .rollup({ min: op.min("x"), max: op.max("x"), mean: op.mean("x"), values: op.array_agg("x") })
    .objects() as (Summary & { method: string })[];
  return new Map(
    groups.map(({ method, ...summary }) => [method, { ...summary, mean: withoutNoise(quantity, summary.mean) }]),
  );
}

/** The mean and the median, each with its 95% percentile interval from resampling the shapes. */
export function bootstrap(values: number[], seed: number): { estimate: number; low: number; high: number }[] {
  const random = seededRandom(seed);
  const samples = Array.from({ length: RESAMPLES }, () => sampleWithReplacement(values, values.length, random));
  return [mean, median].map((statistic) => {
    const [low, high] = quantile(samples.map((sample) => statistic(sample)), [0.025, 0.975]);
    return { estimate: statistic(values), low, high };
  });
}
