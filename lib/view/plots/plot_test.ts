import assert from "node:assert/strict";
import * as Plot from "@observablehq/plot";
import { escapeMarkup } from "../markup.ts";
import { HOSTILE, pixelsWhere } from "../test_scenes.ts";
import { plotPng, plotSvg } from "./plot.ts";
import { seriesColours } from "./series.ts";

const figure = (name: string) => ({
  title: name,
  plot: {
    x: { label: name },
    color: { domain: [name, "only in the legend"], range: ["red", "blue"] },
    marks: [Plot.barX([{ name, x: 1 }], { x: "x", fill: "name", ariaLabel: "name" })],
  },
});

Deno.test("a plot's PNG has its marks, its legend and its text", () => {
  const png = plotPng(figure("bar")), legend = pixelsWhere(png, (r, _, b) => r < 50 && b > 200);
  assert.ok(pixelsWhere(png, (r, _, b) => r > 200 && b < 50).length > 100_000);
  assert.ok(legend.length > 50 && legend.every(({ y }) => y < 100));
  assert.ok(pixelsWhere(png, (r, g, b) => r + g + b < 200).some(({ y }) => y < 45));
});

Deno.test("names stay text in a plot's content and attributes", () => {
  const name = `${HOSTILE}\x01`, svg = plotSvg(figure(name));
  assert.ok(svg.includes(`aria-label="${escapeMarkup(name)}"`) && !/<b>|<\/script>|<!--/.test(svg));
  assert.ok(plotPng(figure(name)).length > 1000);
});

Deno.test("every listed tick of a logarithmic axis has its label", () => {
  const ticks = [0.5, 1, 2, 5, 10, 20, 50, 100], tickFormat = (x: number) => `${x} s`;
  const svg = plotSvg({ title: "", plot: { x: { type: "log", domain: [0.5, 100], ticks, tickFormat } } });
  assert.deepEqual(svg.match(/[\d.]+ s(?=<)/g), ticks.map(tickFormat));
});

Deno.test("a logarithmic axis has one notation, whether or not its ticks are given", () => {
  const ticks = (...xs: number[]) =>
    plotSvg({ title: "", plot: { x: { type: "log" }, marks: [Plot.dotX(xs)] } }).match(/[^>\n]+(?=<\/text>)/g);
  assert.deepEqual(ticks(3, 40), ["2", "5", "10", "20", "50"]);
  assert.deepEqual(ticks(2e-7, 5e-4), ["10⁻⁶", "10⁻⁵", "10⁻⁴"]);
});

Deno.test("a method has one colour under its code or its name, and no other series has msd's", () => {
  const [axis, msd] = seriesColours(["coverage-axis", "msd"]), many = seriesColours([..."abcdefghijklmnop"]);
  assert.deepEqual(seriesColours(["MSD", "mine", "Coverage Axis"]), [msd, many[0], axis]);
  assert.ok(!many.includes(msd));
  assert.ok(plotSvg({ title: "", plot: { marks: [Plot.dot([{ m: "msd" }], { x: 1, fill: "m" })] } }).includes(msd));
});

Deno.test("ticks that would run together in a column are thinned, and powers of ten stay", () => {
  const figure = { title: "", plot: { x: { type: "log" }, marks: [Plot.dotX([3e-5, 1e-3])] } };
  const ticks = (width) => plotSvg(figure, { width, dpi: 72 }).match(/[^>\n]+(?=<\/text>)/g);
  assert.equal(ticks(178).length, 6);
  assert.deepEqual(ticks(60), ["0.00002", "0.0001", "0.001"]);
});
