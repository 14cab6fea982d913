/** The CSV files that give each element or triangle its part. */
// @ts-types="@types/papaparse"
import Papa from "papaparse";
import { FileError } from "../base/errors.ts";
import { printable, textOf } from "../io/encoding.ts";
import { labelOf, readBytes } from "../io/files.ts";

const DELIMITERS = [",", ";", "\t", "|"];

/** The column `part` of a table whose column `key` lists `names`, in any order. Other columns are ignored. */
export async function readLabels(path: string, key: string, names: readonly string[]): Promise<string[]> {
  const refuse = (why: string): never => {
    throw new FileError(`${labelOf(path)}: ${printable(why, 200)}`);
  };
  const text = textOf(await readBytes(path), labelOf(path)).replace(/\r\n?/g, "\n");
  const headingsOf = (row: string[]): string[] => row.map((cell) => cell.toLowerCase().replace(/^#\s*/, ""));
  const isHeader = (row: string[]): boolean => [key, "part"].every((heading) => headingsOf(row).includes(heading));
  // The delimiter is the one that gives the header, which may stand below a title.
  const { data, errors } = DELIMITERS.values()
    .map((delimiter) => Papa.parse<string[]>(text, { delimiter, transform: (cell) => cell.trim() }))
    .find(({ data }) => data.some(isHeader)) ?? refuse(`the first line must be ${key},part`);
  if (errors.length > 0) refuse(`row ${errors[0].row! + 1}: ${errors[0].message.toLowerCase()}`);

  const header = data.findIndex(isHeader), headings = headingsOf(data[header]);
  const [keyColumn, partColumn] = [key, "part"].map((heading) =>
    headings.indexOf(heading) === headings.lastIndexOf(heading)
      ? headings.indexOf(heading)
      : refuse(`two columns are headed ${heading}`)
  );
  const known = new Set(names), labels = new Map<string, string>();
  for (const [i, row] of data.entries()) {
    if (i <= header || isHeader(row) || row.every((cell) => cell === "") || row[0].startsWith("#")) continue;
    const name = plain(row[keyColumn]).toLowerCase();
    if (row.slice(headings.length).some(Boolean)) refuse(`row ${i + 1} has more cells than the header`);
    if (!known.has(name)) refuse(`row ${i + 1}: there is no ${key} "${name}"`);
    if (labels.has(name)) refuse(`row ${i + 1}: ${key} ${name} is labelled twice`);
    labels.set(name, plain(row[partColumn]));
  }
  return names.map((name) => labels.get(name) || refuse(`${key} ${name} has no label`));
}

/** Programs that hold a column as decimals write 3 as `3.0`, or as `3.00e+00`. */
function plain(cell: string = ""): string {
  return /^\d+([.,]0{1,2}|(\.\d+)?e\+\d+)$/i.test(cell) ? `${Number(cell.replace(",", "."))}` : cell;
}
