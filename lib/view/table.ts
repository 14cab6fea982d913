/** A table of text, as Markdown, LaTeX and HTML. No cell is ever read as markup. */
import { escapeMarkup } from "./markup.ts";

export interface Table {
  title: string;
  header: string[];
  rows: string[][];
  /** How many leading columns hold words, and are set flush left. The others are set flush right. */
  labels: number;
  /** Paragraphs below the table. */
  notes: string[];
}

const oneLine = (text: string): string => text.toWellFormed().replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ");

export const escapeMarkdown = (text: string): string => oneLine(text).replace(/[\\`*_[\]<>|&#~$]/g, "\\$&");

/** What pdfLaTeX would obey, or set as another glyph. A bracket or star after `\\` would be read as its argument. */
const LATEX: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "[": "{[}",
  "*": "{*}",
  "†": "\\dag{}",
  "–": "--",
  "≤": "$\\le$",
};

const escapeLatex = (text: string): string =>
  oneLine(text).replace(/[\\~^<>|[*†–≤&%$#_{}]/g, (character) => LATEX[character] ?? `\\${character}`);

/** Three significant digits, and all the digits before the point. A missing number is a dash. */
export function formatNumber(x: number | undefined): string {
  if (x === undefined) return "–";
  if (x !== 0 && Math.abs(x) < 1e-4) return x.toExponential(1);
  return x.toLocaleString("en", Math.abs(x) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });
}

export function markdownTable({ title, header, rows, labels, notes }: Table): string {
  const line = (cells: string[]): string => `| ${cells.map(escapeMarkdown).join(" | ")} |`;
  const grid = [line(header), line(header.map((_, i) => i < labels ? ":--" : "--:")), ...rows.map(line)].join("\n");
  return [`## ${escapeMarkdown(title)}`, grid, ...notes.map(escapeMarkdown)].join("\n\n") + "\n";
}

/** A float that shrinks to the line. It needs the packages booktabs and graphicx. */
export function latexTable({ title, header, rows, labels, notes }: Table): string {
  const line = (cells: string[]): string => `${cells.join(" & ")} \\\\`;
  // A heading's remark in brackets goes on a line of its own, which halves a wide table.
  const heading = (text: string): string => `\\shortstack{${escapeLatex(text).replace(" (", "\\\\(")}}`;
  return [
    "\\begin{table*}",
    `\\caption{${[`${title}.`, ...notes].map(escapeLatex).join(" ")}}`,
    "\\resizebox{\\linewidth}{!}{%",
    `\\begin{tabular}{${header.map((_, i) => i < labels ? "l" : "r").join("")}}`,
    "\\toprule",
    line(header.map(heading)),
    "\\midrule",
    ...rows.map((cells) => line(cells.map(escapeLatex))),
    "\\bottomrule",
    "\\end{tabular}}",
    "\\end{table*}\n",
  ].join("\n");
}

export function htmlTable({ title, header, rows, labels, notes }: Table): string {
  const line = (tag: string, cells: string[]): string =>
    cells.map((cell, i) => `<${tag} style="text-align:${i < labels ? "left" : "right"}">${escapeMarkup(cell)}</${tag}>`)
      .join("");
  const heading = title && `<h4>${escapeMarkup(title)}</h4>`;
  // The class keeps a notebook from reading text between dollar signs as a formula.
  return `<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">${heading}<table>` +
    `<thead><tr>${line("th", header)}</tr></thead>` +
    `<tbody>${rows.map((cells) => `<tr>${line("td", cells)}</tr>`).join("")}</tbody></table>` +
    `${notes.map((note) => `<p>${escapeMarkup(note)}</p>`).join("")}</div>`;
}

/** For a terminal. */
export function textTable({ title, header, rows, labels, notes }: Table): string {
  const grid = [header, ...rows].map((cells) => cells.map(oneLine));
  const widths = header.map((_, i) => grid.reduce((most, cells) => Math.max(most, cells[i].length), 0));
  const lines = grid.map((cells) =>
    cells.map((cell, i) => i < labels ? cell.padEnd(widths[i]) : cell.padStart(widths[i])).join("  ").trimEnd()
  );
  return [oneLine(title), ...[...lines, ...notes.map(oneLine)].map((line) => `  ${line}`), ""].join("\n");
}
