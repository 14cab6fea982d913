import assert from "node:assert/strict";
import * as Plot from "@observablehq/plot";
import { decode } from "fast-png";
import { namesIn, testInFolder } from "../cli/test_runs.ts";
import { paddle } from "../view/test_scenes.ts";
import { saveFigure, savePicture, saveTable } from "./save.ts";

async function printed(work: () => Promise<unknown>) {
  const lines: string[] = [], log = console.log;
  console.log = (line) => lines.push(line);
  await work().finally(() => console.log = log);
  return lines.join("\n");
}

testInFolder(
  "a plot of one's own is saved a column wide in every format, with or without its title",
  async (folder) => {
    const plot = { title: "Mine", color: { legend: true }, marks: [Plot.dot([[1, 2], [2, 3]], { fill: (p) => p[0] })] };
    assert.match(
      await printed(() => saveFigure(`${folder}/w-0.5`, plot, { dpi: 254 })),
      /^Wrote .*w-0\.5\.svg, .*pdf, .*png$/,
    );
    assert.match(Deno.readTextFileSync(`${folder}/w-0.5.svg`), /^<svg [^>]*width="85mm"[^]*>Mine<\/text>/);
    assert.match(
      Deno.readTextFileSync(`${folder}/w-0.5.pdf`),
      /MediaBox \[0 0 240\.9[^]*FontFile2|FontFile2[^]*MediaBox \[0 0 240\.9/,
    );
    const { width, resolution } = decode(Deno.readFileSync(`${folder}/w-0.5.png`), { checkCrc: true });
    assert.deepEqual([width, resolution?.x], [850, 10_000]);
    await printed(() => saveFigure(`${folder}/bare.svg`, plot, { title: false, width: "page", height: 50 }));
    assert.match(Deno.readTextFileSync(`${folder}/bare.svg`), /width="178mm" height="(49\.9|50\.0)\dmm"(?![^]*Mine)/);
    await assert.rejects(saveFigure(`${folder}/a.jpg`, plot), /must end in \.svg, \.pdf, \.png/);
    await assert.rejects(saveFigure(`${folder}/a`, plot, { width: 3.3 }), /width in millimetres/);
  },
);

testInFolder("a long table is saved whole, and a picture at its size on paper", async (folder) => {
  const rows = Array.from({ length: 250 }, (_, i) => ({ i, "x": 2, "x.low": 1, "x.high": 3 })),
    { input, skeleton } = paddle();
  await printed(() => saveTable(`${folder}/t`, rows));
  await printed(() => savePicture(`${folder}/p`, [skeleton, input], { width: 100, dpi: 127 }));
  assert.deepEqual(namesIn(folder), ["p.png", "t.csv", "t.md", "t.tex"]);
  const ends = ["csv", "md", "tex"].map((format) =>
    Deno.readTextFileSync(`${folder}/t.${format}`).match(/.*249.*/)![0]
  );
  assert.deepEqual(ends, ["249,2,1,3", "| 249 | 2 (1 to 3) |", "249 & 2 (1 to 3) \\\\"]);
  const { width, height, resolution } = decode(Deno.readFileSync(`${folder}/p.png`));
  assert.deepEqual([width, height, resolution?.x], [500, 250, 5000]);
});
