import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Table } from "../view/plots/table.ts";
import { METHODS } from "../baselines/methods.ts";
import { picturePath, writeReport } from "./report.ts";
import { csvOf } from "./results.ts";
import { TABLES } from "./tables.ts";
import { resultsOf, rowOf, rowsFromCsv, smallBench } from "./test_runs.ts";

const ROWS = [
  rowOf("msd", "a", { d: 10, eps: 0, areaEps: 2, time: 4, "input.triangles": 12 }),
  rowOf("msd", "b", { d: 30, eps: 0.01, areaEps: 6, time: 8, "input.triangles": 90 }),
];
const FAILED = rowOf("msd", "c", { failure: "crashed" });

/** The cells of one column, from the row with this label on. */
function cells({ header, rows }: Table, label: string, column: string, count: number) {
  const start = rows.findIndex(([first]) => first === label);
  return rows.slice(start, start + count).map((row) => row[header.indexOf(column)]);
}

Deno.test("the table keeps measured and published figures apart, and marks those that leave shapes out", () => {
  const table = TABLES.comparison(resultsOf(ROWS));
  assert.deepEqual(cells(table, "d", "MSD, ours (measured)", 3), ["10", "30", "20"]);
  const paper = TABLES.comparison(resultsOf([...ROWS, rowOf("msd-paper", "a", { d: 1 })]));
  assert.deepEqual(paper.header.slice(2), [
    "MSD, ours (measured)",
    "MSD, paper's method † (measured)",
    "MSD (published)",
  ]);
  assert.deepEqual(cells(paper, "d", "MSD (published)", 3), ["–", "–", "58"]);
  assert.deepEqual(cells(table, "area error (%)", "MSD, ours (measured)", 3), ["2", "6", "4"]);
  const marked = TABLES.comparison(resultsOf([...ROWS, FAILED, rowOf("ls", "a", { d: 1 })]));
  assert.deepEqual(cells(marked, "shapes", "MSD, ours † (measured)", 3), ["2", "1", "0"]);
  assert.deepEqual(cells(marked, "shapes", "LS † (measured)", 3), ["1", "0", "2"]);
});

Deno.test("the leading table has a row for each method, and the lowest complete mean in bold", () => {
  const ls = ["a", "b"].map((shape) => rowOf("ls", shape, { d: 5, eps: 2 })),
    partial = rowOf("mine", "a", { d: 1, eps: 4e-15 });
  const { rows, bold, header } = TABLES.methods(resultsOf([...ROWS, ...ls, partial]));
  assert.deepEqual(rows.map((row) => [0, 1, 2, 5, 6].map((i) => row[i])), [
    ["MSD, ours", "20", "–", "0.005", "–"],
    ["LS", "5", "114", "2", "4.43"],
    ["mine †", "1", "–", "0", "–"],
  ]);
  assert.deepEqual(bold!.map(([i, j]) => `${rows[i][0]}: ${header[j]}`), [
    "LS: Elements (here)",
    "MSD, ours: Mean error (here)",
  ]);
});

Deno.test("only the whole table has published figures of a method that was not run", () => {
  const all = resultsOf(Object.keys(METHODS).map((method) => rowOf(method, "a", { d: 1 })));
  const tables = [all, { ...all, dataSet: "benchmark" }, { ...resultsOf(ROWS), dataSet: "benchmark" }].map(
    TABLES.methods,
  );
  assert.deepEqual(tables.map(({ rows }) => rows.length), [all.rows.length, all.rows.length + 1, 1]);
  assert.deepEqual(tables[1].rows[0].slice(0, 3), ["Point2Skeleton", "–", "337"]);
});

Deno.test("grid times are averaged only over shapes that both methods finished", () => {
  const gridRows = [
    ...[rowOf("msd", "a", { time: 1, eps: 1 }), rowOf("msd", "b", { time: 9, eps: 1 })],
    ...[rowOf("mat", "a", { time: 3, eps: 2 }), rowOf("mat", "b", { failure: "crashed" })],
  ];
  const { rows } = TABLES.grid({ ...resultsOf(ROWS), gridRows });
  assert.deepEqual(rows.slice(1), [["b", "30", "–", "9", "failed", "1", "failed"], [
    "mean of 1",
    "",
    "",
    "1",
    "3",
    "1",
    "2",
  ]]);
});

Deno.test("the intervals agree with the standard error", () => {
  const rows = Array.from({ length: 100 }, (_, i) => rowOf("ls", `${i}`, { d: i }));
  assert.deepEqual(TABLES.intervals(resultsOf(rows)).rows, [["d", "LS", "49.5 (43.7 to 55.3)", "49.5"]]);
});

Deno.test("rows survive CSV exactly, and no name becomes a formula or a number", () => {
  const rows = ["=1+1", "'x", "0012", "true", `a,"b"\nc`].map((shape) => ({ ...ROWS[0], shape, eps: 0.1 + 0.2 }));
  assert.deepEqual(rowsFromCsv(csvOf([...rows, FAILED])), [...rows, FAILED]);
  assert.match(csvOf(rows), /^msd,'=1\+1,/m);
});

Deno.test("a report shows exact errors on a floor, and leaves nothing stale of the one before", async () => {
  await using bench = await smallBench([]);
  const shape = "../<b>|x", results = resultsOf([ROWS[0], { ...ROWS[1], shape }]);
  const at = (name: string) => join(bench.folder, name);
  results.rows[1].picture = "AAAA";
  await writeReport(results, bench.folder);
  const plot = await Deno.readTextFile(at("error-elements.svg"));
  assert.ok(plot.includes("≤ 0.00001") && plot.includes("The 1 with an error") && !plot.includes("NaN"));
  assert.match(await Deno.readTextFile(at("gallery.md")), /!\[\.\.\/\\<b\\>\\\|x\]\(gallery\/[0-9a-f]+\.png\)/);
  const files = ["error-elements.png", picturePath(shape)].map(at);
  assert.deepEqual(files.map(existsSync), [true, true]);
  await writeReport(resultsOf([{ ...FAILED, shape }]), bench.folder);
  assert.deepEqual(files.map(existsSync), [false, false]);
  assert.match(await Deno.readTextFile(at("report.md")), /\| crashed \|/);
});
