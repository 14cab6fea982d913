/** The paper's main table, and the tables that say how far to trust it. */
import { counted } from "../base/words.ts";
import { ERROR_NOTE, withoutNoise } from "../lab/measures.ts";
import { properName } from "../view/plots/series.ts";
import { formatNumber, type Table } from "../view/plots/table.ts";
import { PUBLISHED, publishedBeside, type PublishedMethod } from "./published.ts";
import { methodsOf, type Results, rowsOf, succeeded } from "./results.ts";
import { bootstrap, summarise, valueOf } from "./statistics.ts";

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

function listOf(results: Results): Listed[] {
  const measured = methodsOf(results).map((method) => ({ method, published: publishedBeside(method) }));
  const others = PUBLISHED.methods.filter((published) => !measured.some((entrant) => entrant.published === published));
  return [...others.map((published) => ({ published })), ...measured];
}

const publishedName = ({ name, beside }: PublishedMethod): string => beside ? properName(beside) : name;

const publishedText = (figure?: number): string => figure?.toLocaleString("en") ?? "–";

const MAIN = { d: "Elements", c: "Parameters", eps: "Mean error", hausdorff: "Hausdorff", time: "Seconds" };

/** A row for each method. It fits the width of a page. */
export function methodTable(results: Results): Table {
  const entrants = listOf(results), bold: [number, number][] = [], header = ["Method"];
  const rows = entrants.map(({ method, published }) => [method ? nameOf(results, method) : publishedName(published!)]);
  for (const [quantity, label] of Object.entries(MAIN)) {
    const summaries = summarise(rowsOf(results), quantity);
    const means = entrants.map(({ method = "" }) => summaries.get(method)?.mean);
    // A mean that leaves shapes out cannot win.
    const rivals = [...means.keys()].filter((i) => means[i] !== undefined && !markOf(results, entrants[i].method!));
    const best = formatNumber(Math.min(...rivals.map((i) => means[i]!)));
    for (const i of rivals) if (rivals.length > 1 && formatNumber(means[i]) === best) bold.push([i, header.length]);
    // The paper times only its own method, and on other hardware.
    const hasPublished = quantity !== "time";
    header.push(`${label} (here)`, ...hasPublished ? [`${label} (paper)`] : []);
    entrants.forEach(({ published }, i) =>
      rows[i].push(formatNumber(means[i]), ...hasPublished ? [publishedText(published?.figures[quantity]?.mean)] : [])
    );
  }
  const hasObjective = entrants.some(({ method }) => method === "p2s-no-network");
  const notes = [
    `Measured here, beside the paper's figures for its own 100 shapes. The lowest measured is in bold. ${ERROR_NOTE}`,
    ...hasObjective ? ["P2S is Point2Skeleton's objective, lowered on each shape directly, with no network."] : [],
    ...markNote(results),
  ];
  return { title: `Means over ${counted(results.shapes.length, "shape")}`, header, labels: 1, rows, notes, bold };
}

/** So many methods fit across a page in the paper's layout. */
const METHODS_TO_A_PAGE = 6;

/** The paper's layout, cut into tables that each fit a page. */
export function comparisonPages(results: Results): Table[] {
  const entrants = listOf(results), pages = Math.ceil(entrants.length / METHODS_TO_A_PAGE);
  const each = Math.ceil(entrants.length / pages);
  return Array.from({ length: pages }, (_, i) => comparisonTable(results, entrants.slice(i * each, (i + 1) * each)));
}

/** The paper's layout: a column for each method. */
export function comparisonTable(results: Results, entrants: Listed[] = listOf(results)): Table {
  const rows = rowsOf(results);
  const columns = entrants.flatMap(({ method, published }) => [method ?? [], published ?? []].flat());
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
    typeof column === "string" ? `${nameOf(results, column)} (measured)` : `${publishedName(column)} (published)`;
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
      ...markNote(results),
      `Published: ${PUBLISHED.source}. ${PUBLISHED.note}`,
    ],
  };
}

export function intervalTable(results: Results): Table {
  const rows = ["d", "c", "eps", "areaEps", "hausdorff", "time"].flatMap((quantity) =>
    Array.from(summarise(rowsOf(results), quantity), ([method, { values }], i) => [
      i === 0 ? LABELS[quantity] : "",
      nameOf(results, method),
      ...bootstrap(values, results.seed)
        .map(({ estimate, low, high }) => [estimate, low, high].map((x) => formatNumber(withoutNoise(quantity, x))))
        .flatMap(([estimate, low, high]) => [estimate, `${low} to ${high}`]),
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
  const { gridRows } = results,
    shapes = [...new Set(gridRows.map(({ shape }) => shape))],
    methods = ["msd", gridRows.find(({ method }) => method !== "msd")?.method ?? "matfp"];
  const cells = (value: (method: string, quantity: string) => string): string[] =>
    ["time", "eps"].flatMap((quantity) => methods.map((method) => value(method, quantity)));
  const rows = shapes.map((shape) => [
    shape,
    ...methods.map((method) => formatNumber(rowsOf(results, method).find((row) => row.shape === shape)?.d)),
    ...cells((method, quantity) => {
      const row = gridRows.find((row) => row.method === method && row.shape === shape);
      return row?.status === "ok" ? formatNumber(valueOf(row, quantity)) : row ? "failed" : "not run";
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
