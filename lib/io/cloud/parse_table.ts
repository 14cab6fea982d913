/** Points as rows of text, from scanners, scripts and spreadsheets. */
// @ts-types="@types/papaparse"
import Papa from "papaparse";
import { FileError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { printable } from "../encoding.ts";
import type { ParsedMesh } from "../mesh_builder.ts";
import { cloudOf } from "./cloud.ts";

/** A space stands for any run of blanks. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
const NUMBER = /^[-+−]?(\d+[.,]?\d*|[.,]\d+)([ed][-+−]?\d+)?$/i;
/** As programs and spreadsheets write it: `nan`, `NA`, `#N/A`, `#DIV/0!`. */
const MISSING = /^(-?nan|#?n\/?a|#[a-z/0]+[!?]|null|)$/i;
const LINES_AT_ONCE = 1 << 14, SAMPLED_LINES = 200;

/** The names of each axis's column: `x`, `//X`, `X (mm)`, `pos_x`, `x_coord`, ParaView's `Points:0`. Normals are not meant. */
const AXES = [..."xyz"].map((axis, k) =>
  RegExp(
    `^\\W*((pos(ition)?|points?|coord(inate)?s?|loc(ation)?)[\\W_]*(${axis}|${k})|${axis})([\\W_].*|pos.*|coord.*)?$`,
    "i",
  )
);

function rowsOf(lines: string[], delimiter: string): string[][] {
  const tidy = lines.map((line) => line.replace(/\s#(?!n\/a|\S+[!?]).*/i, "")).map((line) =>
    delimiter === " " ? line.trim().replace(/\s+/g, " ") : line
  );
  return Papa.parse<string[]>(tidy.join("\n"), { delimiter, newline: "\n" }).data.map((row) =>
    row.map((cell) => cell.trim())
  );
}

const numbersIn = (row: string[]): number => row.filter((cell) => NUMBER.test(cell)).length;
const isComment = (row: string[]): boolean => /^(#|\/\/|%)/.test(row[0]) && !MISSING.test(row[0]);

interface Layout {
  delimiter: string;
  /** The first row of points. Titles, counts and the header come before it. */
  start: number;
  /** Those of x, y and z. */
  columns: number[];
}

function layoutOf(sample: string[], name: string): Layout {
  const score = (delimiter: string): number => rowsOf(sample, delimiter).reduce((sum, row) => sum + numbersIn(row), 0);
  const delimiter = DELIMITERS.reduce((best, other) => score(other) > score(best) ? other : best);
  const rows = rowsOf(sample, delimiter);
  const isPoint = (row: string[]): boolean => numbersIn(row) >= 3 && !isComment(row);
  const named = (row: string[]): number[] => {
    // A comment mark before the names takes no column.
    const names = /^(#|\/\/|%)$/.test(row[0]) && row.length > (rows.findLast(isPoint)?.length ?? 0)
      ? row.slice(1)
      : row;
    return AXES.map((axis) => names.findIndex((cell) => axis.test(cell)));
  };
  const header = rows.findIndex((row) => !named(row).includes(-1));
  const points = rows.slice(header + 1).filter(isPoint);
  if (points.length === 0) throw new FileError(`${name}: no row near the start has three plain numbers for x, y and z`);
  // A first row with one bad value is no title, and must not be passed over.
  const isLikePoint = (row: string[]): boolean => row.length === points[0].length && numbersIn(row) >= 2;
  const start = rows.findIndex((row, i) => i > header && isLikePoint(row) && !isComment(row));
  const numeric = [...points[0].keys()].filter((k) => NUMBER.test(points[0][k]));
  const isNumbered = numeric.length > 3 && points.every((row, i) => +row[numeric[0]] === +points[0][numeric[0]] + i);
  if (header < 0) return { delimiter, start, columns: numeric.slice(+isNumbered, +isNumbered + 3) };
  // R gives no name to the column of row numbers.
  const unnamed = +(isNumbered && points[0].length === rows[header].length + 1);
  return { delimiter, start, columns: named(rows[header]).map((k) => k + unnamed) };
}

/** Takes the columns that a header calls x, y and z, or else the first three numbers after any row number. */
export async function parseTable(text: string, name: string, checkpoint: Checkpoint): Promise<ParsedMesh> {
  const lines = text.normalize("NFKC").split(/\r\n?|\n/);
  const { delimiter, start, columns } = layoutOf(lines.slice(0, SAMPLED_LINES), name);
  checkLimit(name, lines.length - start - +(lines.at(-1) === ""), "points");
  const xyz: number[] = [], marks = new Set<string>();
  const coordinate = (cell: string | undefined, line: number): number => {
    const fail = (cause: string): never => {
      throw new FileError(`${name}, line ${line}: ${cause}`);
    };
    if (cell === undefined) return fail("expected x, y and z, but the line ends");
    if (MISSING.test(cell)) return NaN;
    if (!NUMBER.test(cell)) fail(`expected a coordinate, found "${printable(cell, 30)}"`);
    for (const mark of ".,") if (cell.includes(mark)) marks.add(mark);
    if (marks.size > 1) fail(`"${cell}" is ambiguous, as numbers here have both points and commas; use points alone`);
    return +cell || +cell.replace(",", ".").replaceAll("−", "-").replace(/d/i, "e");
  };
  for (let from = start; from < lines.length; from += LINES_AT_ONCE) {
    await checkpoint(from / lines.length);
    rowsOf(lines.slice(from, from + LINES_AT_ONCE), delimiter).forEach((row, i) => {
      const isRepeatedHeader = columns.every((column, k) => AXES[k].test(row[column] ?? ""));
      if (isComment(row) || isRepeatedHeader || row.every((cell) => cell === "" || cell === "\x1a")) return;
      for (const column of columns) xyz.push(coordinate(row[column], from + i + 1));
    });
  }
  return cloudOf(xyz);
}
