/** Warnings for a reconstruction that is far from its shape: where, and what to try. */
import type { Worst } from "../diagram/metrics.ts";
import type { Settings } from "./options.ts";

/** In percent of the size, and as a share of the area. */
export const MOST_DISTANCE = 1;
const LEAST_COVERAGE = 0.95;

function advice({ budget, tolerance, refine, closeGaps = true, containment = true, search }: Settings): string {
  if (budget !== undefined) return "raise the budget";
  if (tolerance !== undefined) return "lower the tolerance";
  if (!refine) return "build with refinement, or raise the growth steps";
  if (!closeGaps || !containment) return "let the build close its gaps, or raise the growth steps";
  if (search === "nelder-mead") return "use the default search";
  return "lower the count weight, or repair the mesh if it passes through itself there";
}

export function shortfallWarnings(worst: Worst | undefined, coverage: number, settings: Settings): string[] {
  const faults = [
    ...worst && worst.distance > MOST_DISTANCE ? [`the Hausdorff distance is ${worst.distance.toFixed(1)}%`] : [],
    ...coverage < LEAST_COVERAGE ? [`the primitives cover only ${(100 * coverage).toFixed(1)}% of the surface`] : [],
  ];
  if (faults.length === 0) return [];
  const where = worst ? `; the worst gap is at (${worst.point.map((x) => +x.toPrecision(5)).join(", ")})` : "";
  return [`${faults.join(" and ")}${where}: ${advice(settings)}`];
}
