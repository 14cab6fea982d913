/** Every table of a report, and its opening words. */
import { properName } from "../view/plots/series.ts";
import { escapeMarkdown, formatNumber, type Table } from "../view/plots/table.ts";
import {
  agreementTable,
  comparisonTable,
  gridTable,
  intervalTable,
  markNote,
  markOf,
  methodTable,
} from "./comparison.ts";
import { methodsOf, type Results, type Row, rowsOf, summarise } from "./results.ts";

interface Conditions extends Pick<Row, "method" | "commit" | "seed" | "threads" | "jobs" | "hardware"> {
  /** A build's options, with their defaults filled in. */
  options?: unknown;
  rows: number;
}

/** A table can hold rows of several runs, so each set of conditions is listed with its number of rows. */
export function conditionsOf(results: Results): Conditions[] {
  const conditions = results.rows.map(({ method, commit, seed, threads, jobs, hardware, options }) => (
    { method, commit, seed, threads, jobs, hardware, options: options ? JSON.parse(String(options)) : undefined }
  ));
  const groups = Map.groupBy(conditions, (each) => JSON.stringify(each));
  return Array.from(groups.values(), (same) => ({ ...same[0], rows: same.length }));
}

function conditionTable(results: Results): Table {
  const header = ["method", "commit", "hardware", "seed", "threads", "jobs", "rows"] as const;
  const rows = conditionsOf(results).map((conditions) => header.map((key) => String(conditions[key])));
  return { title: "Where the rows come from", header: [...header], labels: 3, rows, notes: [] };
}

function failureTable(results: Results): Table {
  const rows = [...results.rows, ...results.gridRows.map((row) => ({ ...row, method: `${row.method} on the grid` }))]
    .filter(({ status }) => status === "failed").map(({ method, shape, failure }) => [method, shape, failure ?? ""]);
  return { title: "Failures", header: ["method", "shape", "cause"], labels: 3, rows, notes: [] };
}

/** The comparison's means, narrow enough for a terminal. */
export function meanTable(results: Results): Table {
  const quantities = ["d", "c", "eps", "areaEps", "hausdorff", "skeletonError", "time"];
  const summaries = quantities.map((quantity) => summarise(results.rows, quantity));
  const rows = methodsOf(results).map((method) => [
    method + markOf(results, method),
    `${rowsOf(results, method).filter(({ status }) => status === "failed").length}`,
    ...summaries.map((summary) => formatNumber(summary.get(method)?.mean)),
  ]);
  return { title: "Means", header: ["method", "failed", ...quantities], labels: 1, rows, notes: markNote(results) };
}

export const TABLES = {
  methods: methodTable,
  comparison: (results: Results): Table => comparisonTable(results),
  intervals: intervalTable,
  agreement: agreementTable,
  grid: gridTable,
  failures: failureTable,
  conditions: conditionTable,
} as const;

export type TableName = keyof typeof TABLES;

const DATA_SETS: Record<Results["dataSet"], string> = {
  benchmark: "the whole benchmark",
  quick: "the quick set",
  subset: "a part of the benchmark",
  field: "from the field set",
  folder: "a folder of meshes",
};

/** In Markdown. */
export function summaryOf(results: Results): string {
  const rows = results.rows, failed = rows.filter(({ status }) => status === "failed").length;
  const lowest = (quantity: string, words: string, unit: string): string[] =>
    [...summarise(rows, quantity)].sort(([, a], [, b]) => a.mean - b.mean).slice(0, 1).map(([method, { mean }]) => {
      const name = properName(method) + markOf(results, method);
      return `The lowest mean ${words} is that of ${name}: ${formatNumber(mean)}${unit}.`;
    });
  return escapeMarkdown(
    [
      `Shapes: ${results.shapes.length}, ${DATA_SETS[results.dataSet]}.`,
      `Rows: ${rows.length}, of which ${failed} failed.`,
      ...lowest("d", "number of elements", ""),
      ...lowest("eps", "error", "% of the longest side"),
      ...markNote(results),
    ].join(" "),
  );
}
