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
export type { Method, MethodOptions, MethodResult } from "../baselines/method.ts";
export { METHODS } from "../baselines/methods.ts";
export { type Benchmark, runBenchmark } from "./benchmark.ts";
export type { BenchmarkOptions } from "./options.ts";
