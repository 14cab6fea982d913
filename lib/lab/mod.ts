/**
 * Ablations of your own: cached builds over shapes, settings and seeds, with tables and figures for a paper.
 *
 * ```ts ignore
 * const vary = { "fit.growthSteps": [2, 5, 12, 25] };
 * const runs = await sweep({ shapes: ["fish", "my/own.stl"], vary, options: { refine: false }, seeds: 3 });
 * await show([runs.summary(), runs.curve("eps")]);
 * await runs.save("out/growth");
 * ```
 *
 * Everything exported here keeps working in later releases.
 * @module
 */
import { longCall } from "../view/notebook/public_call.ts";
import * as batches from "./batch/batch.ts";
import * as shapes from "./shapes/named.ts";
import * as sweeps from "./sweep/sweep.ts";

export { logAxis } from "../view/plots/axes.ts";
export type { BatchOptions } from "./batch/batch.ts";
export type { BatchRow } from "./batch/index_file.ts";
export { type Experiment, openExperiment } from "./experiment/experiment.ts";
export { trial } from "./running/trial.ts";
export { type Runs, runsOf } from "./runs.ts";
export type { Comparison } from "./samples.ts";
export { saveFigure, savePicture, saveTable } from "./save.ts";
export { type Estimate, estimateOf, judge, type Verdict, verdictOf } from "./statistics.ts";
export type { Build } from "./sweep/score.ts";
export type { SweepOptions } from "./sweep/sweep.ts";
export type { Sweep } from "./sweep/sweep_runs.ts";

/** Builds every shape under every setting and seed, across the cores. Builds are cached, and a failure is recorded. */
export const sweep: typeof sweeps.sweep = longCall(sweeps.sweep, 0);
/** Builds each file into a folder of its own, with its skeleton as arrays. It resumes, and a failure is recorded. */
export const batch: typeof batches.batch = longCall(batches.batch, 0);
/** One shape under its bare name: a name of the benchmark's, a mesh file, or `example:NAME`. */
export const loadShape: typeof shapes.loadShape = longCall(shapes.loadShape, 1);
