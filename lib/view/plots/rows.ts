/** Tables as users have them: a list of objects, or an arquero table. */
import type { ColumnTable } from "arquero";
// @ts-types="@types/papaparse"
import Papa from "papaparse";
import { isRecord, such } from "../../base/schema.ts";
import { withoutNoise } from "./axes.ts";
import { formatInterval, formatNumber, type Table } from "./table.ts";

export type Rows = readonly object[] | Pick<ColumnTable, "objects" | "columnNames">;

export const ROWS = such<Rows>(
  "an arquero table or a list of objects",
  (rows) => Array.isArray(rows) ? rows.every(isRecord) : typeof Object(rows).columnNames === "function",
);

type Cells = Record<string, unknown>;

/** The columns are those of any row, in the order in which they first appear. */
function gridOf(rows: Rows): { columns: string[]; objects: Cells[] } {
  if ("columnNames" in rows) return { columns: rows.columnNames(), objects: rows.objects() as Cells[] };
  return { columns: [...new Set(rows.flatMap(Object.keys))], objects: rows as Cells[] };
}

export const objectsOf = (rows: Rows): Cells[] => gridOf(rows).objects;

function asJson(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  const isList = ArrayBuffer.isView(value) || value instanceof Set || value instanceof Map;
  return isList ? Array.from(value as Iterable<unknown>) : value;
}

/** An object that has a text of its own, as an estimate does, shows that. Any other is JSON. */
function wholeText(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? "";
  const isData = typeof value === "object" && value !== null &&
    (Symbol.iterator in value || [undefined, Object.prototype.toString].includes(value.toString));
  return isData ? JSON.stringify(value, asJson) : String(value);
}

function cellText(column: string, value: unknown): string {
  if (value === undefined || value === null || Number.isNaN(value)) return formatNumber(undefined);
  if (typeof value === "number") return formatNumber(withoutNoise(column, value));
  if (typeof value === "boolean") return value ? "yes" : "no";
  return wholeText(value);
}

const CAPTIONS = new WeakMap<Rows, Pick<Table, "title" | "notes">>();

/** Gives rows a title and notes, which they then have wherever they are shown or saved. */
export function captioned<T extends Rows>(rows: T, title: string, notes: string[]): T {
  CAPTIONS.set(rows, { title, notes });
  return rows;
}

/** The columns `X`, `X.low` and `X.high` become one: a mean with its interval. */
export function tableOfRows(title: string | undefined, rows: Rows, notes: string[] = []): Table {
  const { columns, objects } = gridOf(rows), caption = CAPTIONS.get(rows);
  const endsOf = (column: string): string[] => [`${column}.low`, `${column}.high`];
  const means = columns.filter((column) => endsOf(column).every((end) => columns.includes(end)));
  const header = columns.filter((column) => !means.flatMap(endsOf).includes(column));
  const cellOf = (row: Cells, column: string): string => {
    const [mean, low, high] = [column, ...endsOf(column)].map((key) => row[key] === "" ? NaN : Number(row[key] ?? NaN));
    return means.includes(column) ? formatInterval(mean, low, high) : cellText(column, row[column]);
  };
  const cells = objects.map((row) => header.map((column) => cellOf(row, column)));
  const figures = header.findIndex((_, i) => cells.some((row) => /^-?\d[\d.,e+-]*($| \(| of )/.test(row[i])));
  return {
    title: title ?? caption?.title ?? "",
    header,
    rows: cells,
    labels: figures < 0 ? header.length : figures,
    notes: [...caption?.notes ?? [], ...notes],
  };
}

/** A spreadsheet would run text that starts like a formula; a leading apostrophe keeps it text. */
const guarded = (text: string): string =>
  /^[=+\-@\t\r']/.test(text) && !/^-\d+(\.\d+)?(e[+-]?\d+)?$/.test(text) ? `'${text}` : text;

/** At full precision. A missing number is an empty cell. */
export function csvOfRows(rows: Rows): string {
  const { columns, objects } = gridOf(rows);
  const cellOf = (value: unknown): unknown => {
    if (value === undefined || value === null || Number.isNaN(value)) return "";
    return typeof value === "number" ? value : guarded(wholeText(value));
  };
  const grid = [columns, ...objects.map((row) => columns.map((column) => row[column]))];
  return `${Papa.unparse(grid.map((cells) => cells.map(cellOf)), { newline: "\n" })}\n`;
}
