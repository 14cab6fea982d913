/** How `msd` stands against the project's goals. */
import { formatNumber, type Table } from "../view/table.ts";
import { publishedBeside } from "./published.ts";
import { type Results, rowsOf, succeeded } from "./results.ts";
import type { Row } from "./row.ts";
import { summarise } from "./statistics.ts";

export function targetTable(results: Results): Table {
  const rows = rowsOf(results, "msd"), { shapes, quickShapes } = results, paper = publishedBeside("msd")!.figures;
  const answer = (met: boolean): string => met ? "yes" : "no";
  const share = (label: string, percent: number, passes: (row: Row) => boolean): string[] => {
    const count = succeeded(rows).filter(passes).length, needed = Math.ceil(percent * shapes.length / 100);
    return [label, "–", `${needed === shapes.length ? "" : "≥ "}${needed}`, `${count} of ${shapes.length}`]
      .concat(answer(count >= needed));
  };
  /** A figure that leaves a shape out meets no target. */
  const bound = (label: string, quantity: string, most: number, over: string[] = shapes): string[] => {
    const summary = summarise(rows.filter(({ shape }) => over.includes(shape)), quantity).get("msd");
    const value = quantity === "peakMemory" ? summary?.max : summary?.mean, count = summary?.values.length ?? 0;
    const published = over === shapes ? paper[quantity]?.mean : undefined;
    const measured = formatNumber(value) + (count < over.length ? ` (${count} of ${over.length} shapes)` : "");
    const met = count === over.length && value! <= most;
    return [label, formatNumber(published), `≤ ${formatNumber(most)}`, measured, answer(met)];
  };
  return {
    title: "msd against its targets",
    header: ["", "published", "target", "measured", "met"],
    labels: 1,
    rows: rows.length === 0 ? [] : [
      share("Builds that finished", 100, () => true),
      share("Skeletons with the shape's topology", 100, (row) => row.keepsTopology === true),
      bound("Mean elements d", "d", 58),
      bound("Mean parameters c", "c", 60_000),
      bound("Mean eps (%)", "eps", 0.01),
      bound("Mean area error (%)", "areaEps", 0.01),
      bound("Mean Hausdorff distance (%)", "hausdorff", 0.9),
      share(
        "Reconstructions with the input's components and genus",
        90,
        (row) => row.resultComponents === row["input.components"] && row.resultGenus === row["input.genus"],
      ),
      bound("Mean time (s)", "time", 20),
      ...quickShapes.length > 0 ? [bound("Mean time on the quick set (s)", "time", 10, quickShapes)] : [],
      bound("Largest peak memory (MB)", "peakMemory", 2000),
    ],
    notes: [
      "The targets are for the whole benchmark on two cores. The published figures are for other shapes, on 16 cores.",
    ],
  };
}
