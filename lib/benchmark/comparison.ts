/** The paper's main table, and the tables that say how far to trust it. */
import { formatNumber, type Table } from "../view/table.ts";
import { PUBLISHED, publishedBeside, type PublishedMethod } from "./published.ts";
import { methodsOf, type Results, rowsOf, succeeded } from "./results.ts";
import { bootstrap, summarise } from "./statistics.ts";

const LABELS: Record<string, string> = {
  v: "v",
  e: "e",
  f: "f",
  d: "d",
  c: "c",
  eps1: "eps1 (%)",
  eps2: "eps2 (%)",
  eps: "eps (%)",
  areaEps: "area error (%)",
  hausdorff: "Hausdorff (%)",
  gridError: "grid's own error (%)",
  time: "time (s)",
};

const UNITS = "Errors are in percent of the longest bounding-box side.";

/** A figure that leaves shapes out is marked wherever it is shown. */
export const markOf = (results: Results, method: string): string =>
  succeeded(rowsOf(results, method)).length < results.shapes.length ? " †" : "";

export const markNote = (results: Results): string[] =>
  methodsOf(results).some((method) => markOf(results, method))
    ? ["† Over the shapes with a result only: the others failed or were not run."]
    : [];

export function comparisonTable(results: Results): Table {
  const methods = methodsOf(results), rows = rowsOf(results);
  const columns: (string | PublishedMethod)[] = [
    ...methods.flatMap((method) => [method, publishedBeside(method) ?? []].flat()),
    ...PUBLISHED.methods.filter(({ beside }) => !beside),
  ];
  const counts = (label: string, count: (method: string) => number): string[] => [
    "shapes",
    label,
    ...columns.map((column) => formatNumber(typeof column === "string" ? count(column) : undefined)),
  ];
  const done = (method: string): number => succeeded(rowsOf(results, method)).length;
  const figures = Object.entries(LABELS).flatMap(([quantity, label]) => {
    const summaries = summarise(rows, quantity);
    return (["min", "max", "mean"] as const).map((statistic, i) => [
      i === 0 ? label : "",
      statistic,
      ...columns.map((column) =>
        typeof column === "string"
          ? formatNumber(summaries.get(column)?.[statistic])
          : column.figures[quantity]?.[statistic]?.toLocaleString("en") ?? "–"
      ),
    ]);
  });
  const heading = (column: string | PublishedMethod): string =>
    typeof column === "string" ? `${column}${markOf(results, column)} (measured)` : `${column.name} (published)`;
  return {
    title: `Comparison on ${results.shapes.length} shapes`,
    header: ["", "", ...columns.map(heading)],
    labels: 2,
    rows: [
      counts("with a result", done),
      counts("failed", (method) => rowsOf(results, method).length - done(method)),
      counts("not run", (method) => results.shapes.length - rowsOf(results, method).length),
      ...figures,
    ],
    notes: [
      `${UNITS} The grid's own error is how far a reconstruction made on a grid lies from the method's exact surface.`,
      ...markNote(results),
      `Published: ${PUBLISHED.source}. ${PUBLISHED.note}`,
    ],
  };
}

export function intervalTable(results: Results): Table {
  const rows = ["d", "c", "eps", "areaEps", "hausdorff", "time"].flatMap((quantity) =>
    Array.from(summarise(rowsOf(results), quantity), ([method, { values }], i) => [
      i === 0 ? LABELS[quantity] : "",
      method + markOf(results, method),
      ...bootstrap(values, results.seed)
        .flatMap((
          { estimate, low, high },
        ) => [formatNumber(estimate), `${formatNumber(low)} to ${formatNumber(high)}`]),
    ])
  );
  return {
    title: "Means and medians",
    header: ["", "method", "mean", "95% interval", "median", "95% interval"],
    labels: 2,
    rows,
    notes: [
      "All measured. The intervals come from resampling the shapes, so they show how much a figure owes to the " +
      "choice of shapes, not how much it varies between runs.",
      ...markNote(results),
    ],
  };
}

export function agreementTable(results: Results): Table {
  const grid = summarise(rowsOf(results), "gridError");
  const rows = [...summarise(rowsOf(results), "eps")].flatMap(([method, { mean }]) => {
    const published = publishedBeside(method)?.figures.eps?.mean;
    if (published === undefined) return [];
    const ratio = mean / published, verdict = ratio > 2 ? "over twice" : ratio < 0.5 ? "under half" : "within twofold";
    const figures = [mean, grid.get(method)?.mean, published, ratio].map(formatNumber);
    return [[method + markOf(results, method), ...figures, verdict]];
  });
  return {
    title: "Mean error, measured and published",
    header: ["method", "eps (measured)", "grid's own error (measured)", "eps (published)", "ratio", ""],
    labels: 1,
    rows,
    notes: [`${UNITS} The published errors are for other shapes.`, ...markNote(results)],
  };
}

export function gridTable(results: Results): Table {
  const { gridRows } = results, shapes = [...new Set(gridRows.map(({ shape }) => shape))], methods = ["msd", "mat"];
  const cells = (value: (method: string, quantity: string) => string): string[] =>
    ["time", "eps"].flatMap((quantity) => methods.map((method) => value(method, quantity)));
  const rows = shapes.map((shape) => [
    shape,
    ...methods.map((method) => formatNumber(rowsOf(results, method).find((row) => row.shape === shape)?.d)),
    ...cells((method, quantity) => {
      const row = gridRows.find((row) => row.method === method && row.shape === shape);
      return row?.status === "ok" ? formatNumber(Number(row[quantity])) : row ? "failed" : "not run";
    }),
  ]);
  // Two means compare only over the same shapes.
  const paired = succeeded(gridRows).filter((row, _, done) =>
    done.filter(({ shape }) => shape === row.shape).length > 1
  );
  const means = cells((method, quantity) => formatNumber(summarise(paired, quantity).get(method)?.mean));
  const published = Object.entries(PUBLISHED.gridSeconds).map(([name, seconds]) => `${name} ${seconds} s`).join(", ");
  return {
    title: "Reconstruction on a 256³ signed-distance grid",
    header: ["shape", ...["d", "time (s)", "eps (%)"].flatMap((label) => methods.map((name) => `${name}: ${label}`))],
    labels: 1,
    rows: rows.length > 0 ? [...rows, [`mean of ${paired.length / 2}`, "", "", ...means]] : [],
    notes: [
      "All measured, on the shapes where msd has most primitives. The time is that of the reconstruction alone.",
      `Published, on other shapes and hardware: ${published}.`,
    ],
  };
}
