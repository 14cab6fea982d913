/** The rows that a report is made from. */
import { from, op } from "arquero";
import type { Counts, Errors } from "../diagram/metrics.ts";
import { withoutNoise } from "../view/plots/axes.ts";
import type { Conditions, Outcome } from "../lab/sweep/builds.ts";
import type { Run } from "../lab/sweep/plan.ts";
import { csvOfRows } from "../view/plots/rows.ts";

/** A line of `shapes.csv`: a sweep's row, and the other keys of `metrics.json`, nested ones joined by a dot. */
export interface Row extends Partial<Counts>, Partial<Errors>, Conditions {
  method: string;
  shape: string;
  status: "ok" | "failed";
  failure?: string;
  /** In seconds. */
  time?: number;
  seed: number;
  /** A hash of the code, the seed and the input files. */
  key: string;
  /** The PNG for the gallery, in base 64. */
  picture?: string;
  [column: string]: string | number | boolean | undefined;
}

/** What a run covers. All shards of one run agree on it. */
export interface Scope {
  /** `benchmark` is the whole standard set, `subset` some of it, `field` all or some of the field set, and `folder` other meshes. */
  dataSet: "benchmark" | "quick" | "subset" | "field" | "folder";
  shapes: string[];
  seed: number;
}

export interface Results extends Scope {
  rows: Row[];
  /** The times of reconstruction on a grid. */
  gridRows: Row[];
}

const prefixed = (prefix: string, values: object = {}): object =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [`${prefix}.${key}`, value]));

export function rowOf({ method, shape, seed, key }: Run, outcome: Outcome): Row {
  const { figures, warnings, failure, conditions } = outcome;
  const { input, seconds, options, ...others } = outcome.details ?? {};
  return {
    ...{ method: method.name, shape: shape.name, status: figures ? "ok" : "failed", ...figures, ...others },
    ...prefixed("input", input && { ...input, repairs: input.repairs.join("; ") }),
    ...prefixed("seconds", seconds),
    ...{ options: JSON.stringify(options), warnings: warnings?.join("; "), failure, seed, ...conditions, key },
  };
}

export const rowsOf = ({ rows }: Results, method: string): Row[] => rows.filter((row) => row.method === method);

export const methodsOf = ({ rows }: Results): string[] => [...new Set(rows.map(({ method }) => method))];

export const succeeded = (rows: Row[]): Row[] => rows.filter(({ status }) => status === "ok");

type Summary = Record<"min" | "max" | "mean", number> & { values: number[] };

/** For each method, over its successful rows that have the quantity. Rounding noise is 0. */
export function summarise(rows: Row[], quantity: string): Map<string, Summary> {
  const points = succeeded(rows).filter((row) => typeof row[quantity] === "number")
    .map((row) => ({ method: row.method, x: withoutNoise(quantity, Number(row[quantity])) }));
  const groups = from(points, ["method", "x"]).groupby("method")
    .rollup({ min: op.min("x"), max: op.max("x"), mean: op.mean("x"), values: op.array_agg("x") })
    .objects() as (Summary & { method: string })[];
  return new Map(groups.map(({ method, ...own }) => [method, { ...own, mean: withoutNoise(quantity, own.mean) }]));
}

const FIRST = "method shape status v e f d c eps1 eps2 eps areaEps1 areaEps2 hausdorff gridError time peakMemory";
const LAST = "input.repairs warnings failure seed threads jobs commit hardware key";

export function csvOf(rows: readonly Row[]): string {
  const [first, last] = [FIRST.split(" "), LAST.split(" ")];
  const others = [...new Set(rows.flatMap(Object.keys))].filter((key) => ![...first, ...last, "picture"].includes(key));
  return csvOfRows(from([...rows], [...first, ...others.sort(), ...last]));
}
