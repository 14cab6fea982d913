import assert from "node:assert/strict";
import { csvOfRows } from "./rows.ts";
import { formatNumber, htmlTable, latexTable, markdownTable, textTable } from "./table.ts";

const TABLE = { title: "T", header: ["name", "x (s)"], rows: [["[a_b]|<i>\\&\n$", "1"]], labels: 1, notes: ["5%"] };

Deno.test("a cell stays one cell of text in every format", () => {
  assert.ok(markdownTable(TABLE).includes(String.raw`| \[a\_b\]\|\<i\>\\\& \$ | 1 |`));
  const latex = latexTable(TABLE);
  assert.ok(latex.includes(String.raw`{[}a\_b]\textbar{}\textless{}i\textgreater{}\textbackslash{}\& \$ & 1 \\`));
  assert.ok(latex.includes(String.raw`\caption{T. 5\%}`) && latex.includes("{tabular}{@{}lr@{}}"));
  assert.ok(htmlTable(TABLE).includes("&#60;i&#62;") && !htmlTable(TABLE).includes("<i>"));
  assert.equal(textTable(TABLE), "T\n  name           x (s)\n  [a_b]|<i>\\& $      1\n  5%\n");
});

Deno.test("numbers keep three digits, and a tiny one is not shown as zero", () => {
  const shown = [undefined, 0, 3.14e-10, 0.031456, 58.26, 94168.4].map(formatNumber);
  assert.deepEqual(shown, ["–", "0", "3.1e-10", "0.0315", "58.3", "94,168"]);
});

Deno.test("LaTeX gets Greek letters and signs as formulas", () => {
  const latex = latexTable({ ...TABLE, rows: [["λ₂ ≈ Δ", "Α"]] });
  assert.ok(latex.includes(String.raw`$\lambda$$_2$ $\approx$ $\Delta$ & A`));
  const greek = "αβγδεζηθικλμνξοπρςστυφχψω";
  assert.match(latexTable({ ...TABLE, title: greek + greek.toUpperCase() }), /^[\n -~]*$/);
});

Deno.test("a CSV holds objects as JSON, and no formula in a heading or a cell", () => {
  const row = { "=1+1": { w: 1 }, "a,b": Float64Array.of(1, 2), "c": "@x", "d": -1.5, "e": NaN, "f": ["=1"] };
  assert.equal(csvOfRows([row]), `'=1+1,"a,b",c,d,e,f\n"{""w"":1}","[1,2]",'@x,-1.5,,"[""=1""]"\n`);
});
