/** The flags of `msd build` that other commands take too. */
import type { Flag } from "./command.ts";

export const THREADS_FLAG: Flag = { value: "N", help: "Threads to use (default: every core); the result is the same" };

/** The flags that decide a diagram. */
export const DIAGRAM_FLAGS: Record<string, Flag> = {
  "paper": { help: "The method as published: its search, resolution and refinement" },
  "budget": { value: "N", help: "At most N elements" },
  "tolerance": { value: "PERCENT", help: "As few elements as keep the mean error below this percent of the size" },
  "search": {
    value: "NAME",
    isText: true,
    help: "structure (default), greedy (default with a budget or tolerance), or the paper's nelder-mead",
  },
  "curves": { help: "A skeleton of curves only, with no faces" },
  "no-refine": { option: "refine", help: "Keep the fitted primitives, without the target's triangles" },
  "no-close-gaps": { option: "closeGaps", help: "Leave what refinement does not reach uncovered, as the paper does" },
  "seed": { value: "N", help: "Seed of all sampling (default 1)" },
  "w": { option: "fit.w", value: "W", help: "Weight of expansion against smoothness in the fit (default 10)" },
  "growth-steps": {
    option: "fit.growthSteps",
    value: "N",
    help: "Steps of 10% by which a radius may grow (default 25)",
  },
  "directions": {
    option: "fit.directions",
    value: "N",
    help: "Directions of a fitted sphere (default 50; 200 with --no-close-gaps, 400 with --no-refine)",
  },
  "coverage-weight": {
    option: "weights.coverage",
    value: "X",
    help: "Weight of the energy's coverage term (default 1)",
  },
  "centrality-weight": {
    option: "weights.centrality",
    value: "X",
    help: "Weight of its centrality term (default 0.04; greedy 0; nelder-mead 1)",
  },
  "count-weight": {
    option: "weights.count",
    value: "X",
    help: "Weight of its count term (default 0.00015; nelder-mead 0.001)",
  },
};
