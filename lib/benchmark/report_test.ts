import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Table } from "../view/plots/table.ts";
import { rowsFromCsv, rowsToCsv } from "./csv.ts";
import { writeReport } from "./report.ts";
import { bootstrap } from "./statistics.ts";
import { picturePath } from "./store.ts";
import { TABLES } from "./tables.ts";
import { resultsOf, rowOf, smallBench } from "./test_runs.ts";

const SOUND = { keepsTopology: true, resultComponents: 1, "input.components": 1, "input.genus": 0, resultGenus: 0 };
const ROWS = [
  rowOf("msd", "a", { ...SOUND, d: 10, eps: 0, areaEps1: 1, areaEps2: 2, time: 4, "input.triangles": 12 }),
  rowOf("msd", "b", { ...SOUND, d: 30, eps: 0.01, areaEps1: 6, areaEps2: 3, time: 8, "input.triangles": 90 }),
];
const FAILED = rowOf("msd", "c", { failure: "crashed" });

/** The cells of one column, from the row with this label on. */
function cells({ header, rows }: Table, label: string, column: string, count: number) {
  const start = rows.findIndex(([first]) => first === label);
  return rows.slice(start, start + count).map((row) => row[header.indexOf(column)]);
}

Deno.test("the table keeps measured and published figures apart, and marks those that leave shapes out", () => {
  const table = TABLES.comparison(resultsOf(ROWS));
  assert.deepEqual(cells(table, "d", "MSD (measured)", 3), ["10", "30", "20"]);
  assert.deepEqual(cells(table, "d", "MSD (published)", 3), ["–", "–", "58"]);
  assert.deepEqual(cells(table, "area error (%)", "MSD (measured)", 3), ["2", "6", "4"]);
  const marked = TABLES.comparison(resultsOf([...ROWS, FAILED, rowOf("ls", "a", { d: 1 })]));
  assert.deepEqual(cells(marked, "shapes", "MSD † (measured)", 3), ["2", "1", "0"]);
  assert.deepEqual(cells(marked, "shapes", "LS † (measured)", 3), ["1", "0", "2"]);
});

Deno.test("the leading table has a row for each method, and the lowest complete mean in bold", () => {
  const ls = ["a", "b"].map((shape) => rowOf("ls", shape, { d: 5, eps: 2 })),
    partial = rowOf("mine", "a", { d: 1, eps: 4e-15 });
  const { rows, bold, header } = TABLES.methods(resultsOf([...ROWS, ...ls, partial]));
  assert.deepEqual(rows.slice(-3).map((row) => [0, 1, 2, 5, 6].map((i) => row[i])), [
    ["MSD", "20", "58", "0.005", "0.031"],
    ["LS", "5", "114", "2", "4.43"],
    ["mine †", "1", "–", "0", "–"],
  ]);
  assert.deepEqual(bold!.map(([i, j]) => `${rows[i][0]}: ${header[j]}`), [
    "LS: Elements (here)",
    "MSD: Mean error (here)",
  ]);
});

Deno.test("no target for all shapes is met while one fails", () => {
  const met = (rows: typeof ROWS) =>
    TABLES.targets(resultsOf(rows)).rows.filter((row) => row.at(-1) === "yes").map(([label]) => label);
  assert.ok(met(ROWS).includes("Mean elements d") && !met(ROWS).includes("Mean area error (%)"));
  assert.ok(met(ROWS).includes("Reconstructions with the input's components and genus"));
  assert.deepEqual(met([...ROWS, FAILED]), ["Mean time on the quick set (s)"]);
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

Deno.test("bootstrap intervals follow the seed, and agree with the standard error", () => {
  const values = Array.from({ length: 100 }, (_, i) => i), [mean, median] = bootstrap(values, 1);
  const halfWidth = 1.96 * Math.sqrt((100 ** 2 - 1) / 12 / 100);
  assert.ok(Math.abs(mean.low - (49.5 - halfWidth)) < 0.6 && Math.abs(mean.high - (49.5 + halfWidth)) < 0.6);
  assert.ok(median.estimate === 49.5 && median.low < mean.low && median.high > mean.high);
  assert.deepEqual(bootstrap(values, 1), [mean, median]);
  assert.notDeepEqual(bootstrap(values, 2), [mean, median]);
});

Deno.test("rows survive CSV exactly, and no name becomes a formula or a number", () => {
  const rows = ["=1+1", "'x", "0012", "true", `a,"b"\nc`].map((shape) => ({ ...ROWS[0], shape, eps: 0.1 + 0.2 }));
  assert.deepEqual(rowsFromCsv(rowsToCsv([...rows, FAILED])), [...rows, FAILED]);
  assert.match(rowsToCsv(rows), /^msd,'=1\+1,/m);
});

Deno.test("a report shows exact errors on a floor, and leaves nothing stale of the one before", async () => {
  await using bench = await smallBench([]);
  const shape = "../<b>|x", results = resultsOf([ROWS[0], { ...ROWS[1], shape }]);
  const at = (name: string) => join(bench.folder, name);
  results.entries[1].picture = "AAAA";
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
