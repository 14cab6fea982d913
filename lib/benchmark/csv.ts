import { fromCSV } from "arquero";
import { csvOfRows } from "../view/plots/rows.ts";
import type { Row } from "./row.ts";

const FIRST = "method shape status v e f d c eps1 eps2 eps areaEps1 areaEps2 hausdorff gridError time peakMemory".split(
  " ",
);
const LAST = "input.repairs warnings failure seed threads jobs commit hardware key".split(" ");
const TEXT = "method shape status options input.repairs warnings failure commit hardware key".split(" ");

export function rowsToCsv(rows: readonly Row[]): string {
  const others = [...new Set(rows.flatMap(Object.keys))].filter((key) => ![...FIRST, ...LAST].includes(key)).sort();
  const columns = [...FIRST, ...others, ...LAST];
  return csvOfRows(rows.map((row) => Object.fromEntries(columns.map((key) => [key, row[key]]))));
}

/** Gives back exactly the rows that were written. */
export function rowsFromCsv(text: string): Row[] {
  const value = (key: string, cell: string): Row[string] =>
    TEXT.includes(key) ? cell.replace(/^'/, "") : /^(true|false)$/.test(cell) ? cell === "true" : Number(cell);
  return fromCSV(text, { autoType: false }).objects().map((cells) =>
    Object.fromEntries(Object.entries(cells).filter(([, cell]) => cell).map(([key, cell]) => [key, value(key, cell)]))
  ) as Row[];
}
