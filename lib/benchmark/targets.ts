/** How `msd` stands against the project's goals. */
import { formatNumber, type Table } from "../view/plots/table.ts";
import { publishedBeside } from "./published.ts";
import { type Results, rowsOf, succeeded } from "./results.ts";
import type { Row } from "./row.ts";
import { summarise } from "./statistics.ts";

export function targetTable(results: Results): Table {
  const rows = rowsOf(results, "msd"), { shapes, quickShapes } = results, paper = publishedBeside("msd")!.figures;
  const answer = (met: boolean): string => met ? "yes" : "no";
  const share = (label: string, part: number, passes: (row: Row) => boolean): string[] => {
    const count = succeeded(rows).filter(passes).length, needed = Math.ceil(part * shapes.length - 1e-9);
    return [label, "–", `${needed === shapes.length ? "" : "≥ "}${needed}`, `${count} of ${shapes.length}`]
      .concat(answer(count >= needed));
  };
  /** A figure that leaves a shape out meets no target. */
  const bound = (
    label: string,
    quantity: string,
    most: number,
    over: string[] = shapes,
    of: "mean" | "max" = "mean",
  ): string[] => {
    const summary = summarise(rows.filter(({ shape }) => over.includes(shape)), quantity).get("msd");
    const value = summary?.[of], count = summary?.values.length ?? 0;
    const published = over === shapes && of === "mean" ? paper[quantity]?.mean : undefined;
    const measured = formatNumber(value) + (count < over.length ? ` (${count} of ${over.length} shapes)` : "");
    const met = count === over.length && value! <= most;
    return [label, formatNumber(published), `≤ ${formatNumber(most)}`, measured, answer(met)];
  };
  const topology = (skeletons: number, reconstructions: number): string[][] => [
    share("Skeletons with the shape's topology", skeletons, (row) => row.keepsTopology === true),
    share(
      "Reconstructions with the input's components and genus",
      reconstructions,
      (row) => row.resultComponents === row["input.components"] && row.resultGenus === row["input.genus"],
    ),
  ];
  const ofStandardSet = (): string[][] => [
    ...topology(1, 0.9),
    bound("Mean elements d", "d", 58),
    bound("Mean parameters c", "c", 60_000),
    bound("Mean eps (%)", "eps", 0.01),
    bound("Mean area error (%)", "areaEps", 0.01),
    bound("Mean Hausdorff distance (%)", "hausdorff", 0.9),
    bound("Mean time (s)", "time", 20),
    ...quickShapes.length > 0 ? [bound("Mean time on the quick set (s)", "time", 10, quickShapes)] : [],
    bound("Largest peak memory (MB)", "peakMemory", 2000, shapes, "max"),
  ];
  const ofFieldSet = (): string[][] => [
    ...topology(73 / 75, 71 / 75),
    bound("Mean elements d", "d", 125),
    bound("Mean Hausdorff distance (%)", "hausdorff", 0.3),
    bound("Largest Hausdorff distance (%)", "hausdorff", 1.5, shapes, "max"),
    bound("Longest time (s)", "time", 60, shapes, "max"),
    bound("Largest peak memory (MB)", "peakMemory", 1500, shapes, "max"),
  ];
  const targets = results.dataSet === "field" ? ofFieldSet : ofStandardSet;
  return {
    title: "msd against its targets",
    header: ["", "published", "target", "measured", "met"],
    labels: 1,
    rows: rows.length === 0 ? [] : [share("Builds that finished", 1, () => true), ...targets()],
    notes: [
      "The targets are for the whole set on two cores. The published figures are for other shapes, on 16 cores.",
    ],
  };
}
