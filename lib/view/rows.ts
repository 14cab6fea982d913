/** Tables as users have them: a list of objects, or an arquero table. */
import { type ColumnTable, from } from "arquero";
import { formatNumber, type Table } from "./table.ts";

export type Rows = readonly object[] | Pick<ColumnTable, "objects" | "columnNames">;

type Cells = Record<string, unknown>;

/** The columns are those of any row, in the order in which they first appear. */
function gridOf(rows: Rows): { columns: string[]; objects: Cells[] } {
  if ("columnNames" in rows) return { columns: rows.columnNames(), objects: rows.objects() as Cells[] };
  return { columns: [...new Set(rows.flatMap(Object.keys))], objects: rows as Cells[] };
}

function cellText(value: unknown): string {
  if (value === undefined || value === null || Number.isNaN(value)) return formatNumber(undefined);
  if (typeof value === "number") return formatNumber(value);
  if (typeof value === "boolean") return value ? "yes" : "no";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

export function tableOfRows(title: string, rows: Rows, notes: string[] = []): Table {
  const { columns, objects } = gridOf(rows);
  const cells = objects.map((row) => columns.map((column) => cellText(row[column])));
  const figures = columns.findIndex((_, i) => cells.some((row) => /^-?\d[\d.,e+-]*($| \(| of )/.test(row[i])));
  return { title, header: columns, rows: cells, labels: figures < 0 ? columns.length : figures, notes };
}

/** At full precision. */
export function csvOfRows(rows: Rows): string {
  const { columns, objects } = gridOf(rows);
  return from(objects, columns).toCSV();
}
