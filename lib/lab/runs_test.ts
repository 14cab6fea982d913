import assert from "node:assert/strict";
import { plotSvg } from "../view/plots/plot.ts";
import { tableOfRows } from "../view/plots/rows.ts";
import { seriesColours } from "../view/plots/series.ts";
import { runsOf } from "./runs.ts";
import { verdictOf } from "./statistics.ts";

/** The shapes differ far more than the settings do. */
const ROWS = [10, 100, 1000, 50].flatMap((size, s) =>
  [1, 2].flatMap((w) =>
    [1, 2].map((seed) => ({ shape: `s${s}`, w, seed, d: size + (w - 1) * (2 + s % 2) + seed, eps: 1e-16 * size ** w }))
  )
);

Deno.test("pairing finds an effect that the spread of the shapes would hide", () => {
  const runs = runsOf(ROWS, ["w"]), { from, to, difference, higher } = runs.compare("d", { w: 1 }, { w: 2 });
  assert.ok(to.low < from.mean && from.high > to.mean);
  assert.deepEqual([difference.mean, difference.count, higher, verdictOf(difference, { above: 0 })], [
    2.5,
    4,
    4,
    "agrees",
  ]);
  assert.equal(runs.compare("d", { w: 1 }, { w: 2 }, { over: "seeds" }).difference.count, 2);
  assert.deepEqual(tableOfRows(undefined, runs.paired("d")).rows[0].slice(0, 3), ["d", "2", "2.5 (1.58 to 3.42)"]);
});

Deno.test("rounding noise is no effect, and is not plotted", () => {
  const runs = runsOf(ROWS, ["w"]), { ratio, difference } = runs.compare("eps", { w: 1 }, { w: 2 });
  assert.deepEqual([ratio.mean, ratio.high, difference.mean], [1, 1, 0]);
  const svg = plotSvg(runs.curve("eps"));
  assert.ok(svg.includes("≤ 0.00001") && !/e-1\d|NaN|⁻/.test(svg.replace(/<(g|path|line)[^>]*>/g, "")));
});

Deno.test("a constant measure has an axis with ordinary ticks", () => {
  for (const d of [27, 0, -3]) {
    const svg = plotSvg(runsOf(ROWS.map((row) => ({ ...row, d })), ["w"]).curve("d"));
    assert.ok(svg.match(/<\/text>/g)!.length > 8 && !/000<|NaN/.test(svg), `${d}`);
  }
});

Deno.test("a setting gains nothing by failing on a hard shape", () => {
  const rows = ROWS.map((row) => row.shape === "s2" && row.w === 2 ? { ...row, status: "failed", d: undefined } : row);
  const summary = runsOf([...rows, { shape: "s0", w: 3, seed: 1, status: "failed" }], ["w"]).summary("d");
  assert.deepEqual([summary.array("runs"), summary.array("failed")], [[6, 6, 0], [0, 2, 1]]);
  assert.ok(summary.get("d", 1) > summary.get("d", 0));
  assert.match(tableOfRows(undefined, summary).notes.join(" "), /over 3 shapes.*Left out: 2 runs/);
});

Deno.test("one shape has its interval over the seeds, and a wrong column or value is named", () => {
  const runs = runsOf(ROWS, ["w"]);
  assert.deepEqual(runs.where({ shape: "s0", w: 1 }).estimate("d").count, 2);
  assert.throws(() => runs.curve("esp"), /no column esp; they have shape, w/);
  assert.throws(() => runs.compare("d", { w: 1 }, { w: 7 }), /no run has w = 7/);
  assert.throws(() => runsOf(ROWS, ["v"]), /no column v/);
});

Deno.test("shapes go by their names, and methods along the axis keep their colours", () => {
  const runs = (...shapes: string[]) => runsOf(shapes.map((shape) => ({ shape, method: "msd", d: 1 })), ["method"]);
  assert.deepEqual(runs("a/hand.obj", "b\\cat.stl.gz").rows.array("shape"), ["hand", "cat"]);
  assert.deepEqual(runs("a/x.obj", "b/x.obj").rows.array("shape"), ["a/x.obj", "b/x.obj"]);
  assert.ok(plotSvg(runs("a").curve("d")).includes(seriesColours(["msd"])[0]));
});

Deno.test("a blank cell leaves its shape out of that measure under every setting", () => {
  for (const blank of [undefined, null, NaN, "", " NA"]) {
    const rows = [1, 2, 3, 100].flatMap((d, s) =>
      [1, 2].map((w) => ({ shape: `s${s}`, w, d: d === 100 && w === 1 ? blank : d, c: d }))
    );
    const runs = runsOf(rows, ["w"]), summary = runs.summary();
    assert.deepEqual([summary.array("d"), summary.array("c")], [[2, 2], [26.5, 26.5]]);
    assert.deepEqual(runsOf(rows, ["shape", "w"]).summary("d", { by: ["w"] }).array("d"), [2, 2]);
    for (const table of [runs.summary("d"), runs.paired("d")]) {
      assert.match(tableOfRows(undefined, table).notes[0], /over 3 shapes\./);
    }
    assert.match(runs.curve("d").note!, /over 3 shapes\./);
  }
});

Deno.test("numbers given as text are numbers, and other text in a measure is refused", () => {
  const texts = ROWS.map((row) => Object.fromEntries(Object.entries(row).map(([column, cell]) => [column, `${cell}`])));
  assert.deepEqual(runsOf(texts, ["w"]).summary().objects(), runsOf(ROWS, ["w"]).summary().objects());
  assert.equal(runsOf(texts, ["w"]).compare("d", { w: "1" }, { w: 2 }).difference.mean, 2.5);
  assert.throws(() => runsOf([{ shape: "a", d: "1,5" }]).estimate("d"), /d is "1,5" for a, which is not a number/);
  assert.throws(() => runsOf(ROWS).summary("d", { over: "shape" }), /did you mean shapes/);
  assert.throws(() => runsOf(ROWS).curve("d", { serie: "w" }), /did you mean series/);
  assert.throws(() => runsOf("runs.csv"), /the rows must be an arquero table or a list of objects/);
});
