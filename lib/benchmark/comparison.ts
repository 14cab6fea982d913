/** The paper's main table, and the tables that say how far to trust it. */
import { median } from "simple-statistics";
import { counted } from "../base/words.ts";
import { METHODS } from "../baselines/methods.ts";
import { ERROR_NOTE } from "../lab/measures.ts";
import { estimateOf } from "../lab/statistics.ts";
import { withoutNoise } from "../view/plots/axes.ts";
import { properName } from "../view/plots/series.ts";
import { formatNumber, type Table } from "../view/plots/table.ts";
import { PUBLISHED, publishedBeside, type PublishedMethod } from "./published.ts";
import { methodsOf, type Results, rowsOf, succeeded, summarise } from "./results.ts";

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
  skeletonError: "skeleton error (%)",
  gridError: "grid's own error (%)",
  time: "time (s)",
};

/** A figure that leaves shapes out is marked wherever it is shown. */
export const markOf = (results: Results, method: string): string =>
  succeeded(rowsOf(results, method)).length < results.shapes.length ? " †" : "";

export const markNote = (results: Results): string[] =>
  methodsOf(results).some((method) => markOf(results, method))
    ? ["† Over the shapes with a result only: the others failed or were not run."]
    : [];

const nameOf = (results: Results, method: string): string => properName(method) + markOf(results, method);

/** A method of the run, one of the paper's, or one that is both. */
interface Listed {
  method?: string;
  published?: PublishedMethod;
}

/** The whole table also lists those of the paper's baselines that cannot be run here. */
function listOf(results: Results): Listed[] {
  const methods = methodsOf(results);
  const isWhole = results.dataSet === "benchmark" && Object.keys(METHODS).every((method) => methods.includes(method));
  return [
    ...PUBLISHED.methods.filter(({ beside }) => isWhole && !beside).map((published) => ({ published })),
    ...methods.map((method) => ({ method, published: publishedBeside(method) })),
  ];
}

/** What a reader must know of a method, wherever its name is in a table. */
const REMARKS: Record<string, string> = {
  "msd-paper": `"${properName("msd-paper")}" is the published method, run here with --paper.`,
  "msd": `"${properName("msd")}" has our own search and refinement, and is not the paper's.`,
  "p2s-no-network": "P2S is Point2Skeleton's objective, lowered on each shape directly, with no network.",
};

const remarksOn = (listed: Listed[]): string[] =>
  Object.keys(REMARKS).filter((name) => listed.some(({ method }) => method === name)).map((name) => REMARKS[name]);

const publishedText = (figure?: number): string => figure?.toLocaleString("en") ?? "–";

const MAIN = { d: "Elements", c: "Parameters", eps: "Mean error", hausdorff: "Hausdorff", time: "Seconds" };

/** A row for each method. It fits the width of a page. */
export function methodTable(results: Results): Table {
  const listed = listOf(results), bold: [number, number][] = [], header = ["Method"];
  const rows = listed.map(({ method, published }) => [method ? nameOf(results, method) : published!.name]);
  for (const [quantity, label] of Object.entries(MAIN)) {
    const summaries = summarise(results.rows, quantity);
    const means = listed.map(({ method = "" }) => summaries.get(method)?.mean);
    // A mean that leaves shapes out cannot win.
    const rivals = [...means.keys()].filter((i) => means[i] !== undefined && !markOf(results, listed[i].method!));
    const best = formatNumber(Math.min(...rivals.map((i) => means[i]!)));
    for (const i of rivals) if (rivals.length > 1 && formatNumber(means[i]) === best) bold.push([i, header.length]);
    // The paper times only its own method, and on other hardware.
    const hasPublished = quantity !== "time" && listed.some(({ published }) => published);
    header.push(`${label} (here)`, ...hasPublished ? [`${label} (published)`] : []);
    listed.forEach(({ published }, i) =>
      rows[i].push(formatNumber(means[i]), ...hasPublished ? [publishedText(published?.figures[quantity]?.mean)] : [])
    );
  }
  const notes = [
    `Measured here, beside any figures that the paper has for its own 100 shapes. The lowest measured is in bold. ${ERROR_NOTE}`,
    ...remarksOn(listed),
    ...markNote(results),
  ];
  return { title: `Means over ${counted(results.shapes.length, "shape")}`, header, labels: 1, rows, notes, bold };
}

/** So many methods fit across a page in the paper's layout. */
const METHODS_TO_A_PAGE = 6;

/** The paper's layout, cut into tables that each fit a page. */
export function comparisonPages(results: Results): Table[] {
  const listed = listOf(results), pages = Math.ceil(listed.length / METHODS_TO_A_PAGE);
  const each = Math.ceil(listed.length / pages);
  return Array.from({ length: pages }, (_, i) => comparisonTable(results, listed.slice(i * each, (i + 1) * each)));
}

/** The paper's layout: a column for each method. */
export function comparisonTable(results: Results, listed: Listed[] = listOf(results)): Table {
  const rows = results.rows;
  const columns = listed.flatMap(({ method, published }) => [method ?? [], published ?? []].flat());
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
          : publishedText(column.figures[quantity]?.[statistic])
      ),
    ]);
  });
  const heading = (column: string | PublishedMethod): string =>
    typeof column === "string" ? `${nameOf(results, column)} (measured)` : `${column.name} (published)`;
  return {
    title: `Least, greatest and mean figures over ${counted(results.shapes.length, "shape")}`,
    header: ["", "", ...columns.map(heading)],
    labels: 2,
    rows: [
      counts("with a result", done),
      counts("failed", (method) => rowsOf(results, method).length - done(method)),
      counts("not run", (method) => results.shapes.length - rowsOf(results, method).length),
      ...figures,
    ],
    notes: [
      `${ERROR_NOTE} The grid's own error is how far a reconstruction made on a grid lies from the method's exact surface.`,
      ...remarksOn(listed),
      ...markNote(results),
      `Published: ${PUBLISHED.source}. ${PUBLISHED.note}`,
    ],
  };
}

export function intervalTable(results: Results): Table {
  const rows = ["d", "c", "eps", "areaEps", "hausdorff", "time"].flatMap((quantity) =>
    Array.from(summarise(results.rows, quantity), ([method, { values }], i) => [
      i === 0 ? LABELS[quantity] : "",
      nameOf(results, method),
      `${estimateOf(values).map((x) => withoutNoise(quantity, Math.max(0, x)))}`,
      formatNumber(median(values)),
    ])
  );
  return {
    title: "Means and medians",
    header: ["", "method", "mean (95% interval)", "median"],
    labels: 2,
    rows,
    notes: [
      "All measured. An interval shows how much a mean owes to the choice of shapes, not how it varies between runs.",
      ...markNote(results),
    ],
  };
}

export function agreementTable(results: Results): Table {
  const grid = summarise(results.rows, "gridError");
  const rows = [...summarise(results.rows, "eps")].flatMap(([method, { mean }]) => {
    const published = publishedBeside(method)?.figures.eps?.mean;
    if (published === undefined) return [];
    const ratio = mean / published, verdict = ratio > 2 ? "over twice" : ratio < 0.5 ? "under half" : "within twofold";
    const figures = [mean, grid.get(method)?.mean, published, ratio].map(formatNumber);
    return [[nameOf(results, method), ...figures, verdict]];
  });
  return {
    title: "Mean error, measured and published",
    header: ["method", "eps (measured)", "grid's own error (measured)", "eps (published)", "ratio", ""],
    labels: 1,
    rows,
    notes: [`${ERROR_NOTE} The published errors are for other shapes.`, ...markNote(results)],
  };
}

export function gridTable(results: Results): Table {
  const { gridRows } = results;
  const shapes = [...new Set(gridRows.map(({ shape }) => shape))];
  const methods = ["msd", gridRows.find(({ method }) => method !== "msd")?.method ?? "matfp"];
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
    header: [
      "shape",
      ...["d", "time (s)", "eps (%)"].flatMap((label) => methods.map((name) => `${properName(name)}: ${label}`)),
    ],
    labels: 1,
    rows: rows.length > 0 ? [...rows, [`mean of ${paired.length / 2}`, "", "", ...means]] : [],
    notes: [
      "All measured, on the shapes where msd has most primitives. The time is that of the reconstruction alone.",
      `Published, on other shapes and hardware: ${published}.`,
    ],
  };
}
