/** A table of text, as Markdown, LaTeX and HTML. No cell is ever read as markup. */
import { escapeMarkup } from "../markup.ts";
import { latexText } from "./latex_text.ts";

export interface Table {
  title: string;
  header: string[];
  rows: string[][];
  /** How many leading columns hold words, and are set flush left. The others are set flush right. */
  labels: number;
  /** Paragraphs below the table. */
  notes: string[];
  /** The cells to set in bold. */
  bold?: [row: number, column: number][];
}

const isBold = ({ bold = [] }: Table, row: number, column: number): boolean =>
  bold.some(([i, j]) => i === row && j === column);

const oneLine = (text: string): string => text.toWellFormed().replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ");

export const escapeMarkdown = (text: string): string => oneLine(text).replace(/[\\`*_[\]<>|&#~$]/g, "\\$&");

const escapeLatex = (text: string): string => latexText(oneLine(text));

/** Three significant digits, and all the digits before the point. A missing number is a dash. */
export function formatNumber(x: number | undefined): string {
  if (x === undefined) return "–";
  // Negative zero would keep its sign.
  if (x === 0) return "0";
  if (Math.abs(x) < 1e-5) return x.toExponential(1);
  return x.toLocaleString("en", Math.abs(x) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });
}

/** `0.39 (0.35 to 0.43)`, or the mean alone where the interval is unknown or too narrow to show. */
export function formatInterval(mean: number, low: number, high: number): string {
  if (Number.isNaN(mean)) return formatNumber(undefined);
  const [middle, from, to] = [mean, low, high].map(formatNumber);
  return Number.isFinite(low) && from !== to ? `${middle} (${from} to ${to})` : middle;
}

/** The cells in a format, given how it escapes text and sets it in bold. */
const cellsOf = (table: Table, escape: (text: string) => string, bold: (text: string) => string): string[][] =>
  table.rows.map((cells, i) => cells.map((cell, j) => isBold(table, i, j) ? bold(escape(cell)) : escape(cell)));

export function markdownTable(table: Table): string {
  const { title, header, labels, notes } = table;
  const alignment = header.map((_, i) => i < labels ? ":--" : "--:");
  const grid = [header.map(escapeMarkdown), alignment, ...cellsOf(table, escapeMarkdown, (text) => `**${text}**`)];
  const lines = grid.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
  return [...title ? [`## ${escapeMarkdown(title)}`] : [], lines, ...notes.map(escapeMarkdown)].join("\n\n") + "\n";
}

/** About so many letters fit across one column of a paper. */
const COLUMN_LETTERS = 55;

const latexLine = (cells: string[]): string => `${cells.join(" & ")} \\\\`;

/** A heading's remark in brackets goes on a second line, and neighbours that differ only in that share the first. */
function latexHeadings(header: string[]): string[] {
  const parts = header.map((text) => text.match(/^(.+) \((.+)\)$/)?.slice(1) ?? ["", text]);
  const starts = [...parts.keys()].filter((i) => !parts[i][0] || parts[i][0] !== parts[i - 1]?.[0]);
  const spans = starts.map((start, k) => ({
    start,
    end: starts[k + 1] ?? parts.length,
    text: escapeLatex(parts[start][0]),
  }));
  const upper = spans.map(({ start, end, text }) =>
    end - start > 1 ? `\\multicolumn{${end - start}}{c}{${text}}` : text
  );
  const rules = spans.filter(({ text }) => text).map(({ start, end }) => `\\cmidrule(l){${start + 1}-${end}}`);
  return [
    ...rules.length > 0 ? [latexLine(upper), rules.join(" ")] : [],
    latexLine(parts.map(([, text]) => escapeLatex(text))),
  ];
}

/**
 * A float of one column or two. If it may shrink, it does so only where it is wider than that. It needs the packages
 * booktabs and graphicx.
 */
export function latexTable(table: Table, mayShrink: boolean = true): string {
  const { title, header, rows, labels, notes } = table;
  const letters = widthsOf([header, ...rows]).reduce((sum, width) => sum + width + 2, 0);
  const float = letters > COLUMN_LETTERS ? "table*" : "table";
  const tabular = [
    `\\begin{tabular}{@{}${header.map((_, i) => i < labels ? "l" : "r").join("")}@{}}`,
    "\\toprule",
    ...latexHeadings(header),
    "\\midrule",
    ...cellsOf(table, escapeLatex, (text) => `\\textbf{${text}}`).map(latexLine),
    "\\bottomrule",
    "\\end{tabular}",
  ].join("\n");
  return [
    `\\begin{${float}}`,
    ...title ? [`\\caption{${[`${title}.`, ...notes].map(escapeLatex).join(" ")}}`] : [],
    "\\smallskip\\centering\\footnotesize\\setlength{\\tabcolsep}{3pt}",
    mayShrink ? `\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n${tabular}}` : tabular,
    `\\end{${float}}\n`,
  ].join("\n");
}

export function htmlTable(table: Table): string {
  const { title, header, labels, notes } = table;
  const line = (tag: string, cells: string[]): string =>
    cells.map((cell, i) => `<${tag} style="text-align:${i < labels ? "left" : "right"}">${cell}</${tag}>`).join("");
  const heading = title && `<h4>${escapeMarkup(title)}</h4>`;
  const rows = cellsOf(table, escapeMarkup, (text) => `<b>${text}</b>`);
  // The class keeps a notebook from reading text between dollar signs as a formula.
  return `<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">${heading}<table>` +
    `<thead><tr>${line("th", header.map(escapeMarkup))}</tr></thead>` +
    `<tbody>${rows.map((cells) => `<tr>${line("td", cells)}</tr>`).join("")}</tbody></table>` +
    `${notes.map((note) => `<p>${escapeMarkup(note)}</p>`).join("")}</div>`;
}

const widthsOf = (grid: string[][]): number[] =>
  grid[0].map((_, i) => grid.reduce((most, cells) => Math.max(most, cells[i].length), 0));

/** For a terminal. */
export function textTable({ title, header, rows, labels, notes }: Table): string {
  const grid = [header, ...rows].map((cells) => cells.map(oneLine));
  const widths = widthsOf(grid);
  const lines = grid.map((cells) =>
    cells.map((cell, i) => i < labels ? cell.padEnd(widths[i]) : cell.padStart(widths[i])).join("  ").trimEnd()
  );
  return [oneLine(title), ...[...lines, ...notes.map(oneLine)].map((line) => `  ${line}`), ""].join("\n");
}
