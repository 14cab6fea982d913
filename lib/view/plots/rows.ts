/** Tables as users have them: a list of objects, or an arquero table. */
import { type ColumnTable, from } from "arquero";
import { formatInterval, formatNumber, type Table } from "./table.ts";

export type Rows = readonly object[] | Pick<ColumnTable, "objects" | "columnNames">;

type Cells = Record<string, unknown>;

/** The columns are those of any row, in the order in which they first appear. */
function gridOf(rows: Rows): { columns: string[]; objects: Cells[] } {
  if ("columnNames" in rows) return { columns: rows.columnNames(), objects: rows.objects() as Cells[] };
  return { columns: [...new Set(rows.flatMap(Object.keys))], objects: rows as Cells[] };
}

export const objectsOf = (rows: Rows): Cells[] => gridOf(rows).objects;

function cellText(value: unknown): string {
  if (value === undefined || value === null || Number.isNaN(value)) return formatNumber(undefined);
  if (typeof value === "number") return formatNumber(value);
  if (typeof value === "boolean") return value ? "yes" : "no";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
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
    const [mean, low, high] = [column, ...endsOf(column)].map((key) => Number(row[key] ?? NaN));
    return means.includes(column) ? formatInterval(mean, low, high) : cellText(row[column]);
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
const guarded = <T>(value: T): T | string =>
  typeof value === "string" && /^[=+\-@\t\r']/.test(value) ? `'${value}` : value;

/** At full precision. A missing number is an empty cell. */
export function csvOfRows(rows: Rows): string {
  const { columns, objects } = gridOf(rows);
  const cellOf = (value: unknown): unknown => Number.isNaN(value) ? undefined : guarded(value);
  const cells = objects.map((row) => Object.fromEntries(columns.map((column) => [column, cellOf(row[column])])));
  return from(cells, columns).toCSV();
}
