/**
 * Scores ways to represent a shape, yours among them, and writes the comparison as tables and plots.
 *
 * ```ts ignore
 * const mine: Method = { name: "mine", run: async (mesh) => ({ counts: { d: 1 }, reconstruction: await fit(mesh) }) };
 * const benchmark = await runBenchmark({ quick: true, methods: ["qmat", mine] });
 * await benchmark.show("comparison", "error-elements");
 * ```
 *
 * Everything exported here keeps working in later releases.
 * @module
 */
import { withProgressBar } from "../view/notebook/progress_bar.ts";
import * as benchmark from "./benchmark.ts";

export type { Method, MethodOptions, MethodResult } from "../baselines/method.ts";
export { METHODS } from "../baselines/methods.ts";
export type { Benchmark } from "./benchmark.ts";
export type { BenchmarkOptions } from "./options.ts";

/** Runs the rows that cannot be reused, and writes the report. A row that fails is recorded, and the run goes on. */
export const runBenchmark: typeof benchmark.runBenchmark = withProgressBar(benchmark.runBenchmark, 0);
