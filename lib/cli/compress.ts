import type { CompressOptions } from "../diagram/compress.ts";
import { compressFolder } from "../output/compress_folder.ts";
import { formatNumber } from "../view/plots/table.ts";
import { announceViewer, type Command } from "./command.ts";

export const compress: Command = {
  summary: "Make a diagram's file far smaller: to a number of bytes, or to one of the paper's resolutions.",
  operands: ["FILE.msd"],
  flags: {
    out: { value: "DIR", help: "Folder for the results", required: true },
    bytes: { value: "N", help: "The most exact diagram whose file has at most N bytes" },
    level: { value: "LEVEL", help: "Instead of bytes, the paper's resolution: high, medium (default) or low" },
    budget: { value: "N", help: "Instead of a level: at most N continuous parameters" },
    precision: { value: "PERCENT", help: "Round radii to this percent of the size, or finer (default 0.05)" },
  },
  async run({ operands: [path], text, number }, { signal, onProgress, note }): Promise<void> {
    const options = {
      bytes: number("bytes"),
      level: text("level") as CompressOptions["level"],
      budget: number("budget"),
      precision: number("precision"),
    };
    const out = text("out")!, control = { signal, onProgress };
    const { c, bytes, original, warnings } = await compressFolder(path, out, options, control);
    for (const line of warnings) note("warning", line);
    const change = (from: number, to: number): string => `${formatNumber(from)} to ${formatNumber(to)}`;
    console.log(`${change(original.c, c)} parameters, ${change(original.bytes, bytes)} bytes`);
    console.log(`mean distance from the original's reconstruction ${original.eps.toFixed(4)}%`);
    announceViewer(out);
  },
};
