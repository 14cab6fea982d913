/** Shape optimisation with a graph as the topology constraint. */
export { type OptimizedShape, type OptimizeOptions, optimizeShape } from "./optimize.ts";
export type { ShapeProblem } from "./problem.ts";
