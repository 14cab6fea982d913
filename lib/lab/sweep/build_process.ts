/** A process that makes the runs of a sweep. It loads only the methods that it is asked for. */
import { pathToFileURL } from "node:url";
import { loadMesh } from "../../io/files.ts";
import { peakMemory, serveTasks } from "../running/task_process.ts";
import type { ChosenMethod } from "./methods.ts";
import { type Problem, score, type Scored } from "./score.ts";

export interface BuildTask extends Problem {
  method: ChosenMethod;
  /** Those of a method that is a folder. */
  files: string[];
  /** The options that are functions, which stay with the caller. */
  functions: string[];
}

async function load({ method, files }: BuildTask): Promise<Parameters<typeof score>[0]> {
  if (method.kind === "module") return (await import(pathToFileURL(method.path).href)).default;
  if (method.kind === "folder") return await (await import("./skeleton_files.ts")).methodOfFile(files[0]);
  if (method.kind === "baseline") return (await import("../../baselines/methods.ts")).METHODS[method.name];
  const { runMsd, findMsdSkeleton } = await import("../../baselines/msd/msd_method.ts");
  return { run: runMsd, findSkeleton: findMsdSkeleton };
}

/** The runs of one shape follow one another, and a sweep ends if a file changes, so the last mesh can serve again. */
let last: { key: string; mesh: ReturnType<typeof loadMesh> } | undefined;
const loadOnce: typeof loadMesh = (path, options) => {
  const key = JSON.stringify([path, options]);
  if (last?.key !== key) last = { key, mesh: loadMesh(path, options) };
  return last.mesh;
};

await serveTasks(async (task: BuildTask, call): Promise<Scored> => {
  const hooks = task.functions.map((name) => [name, (argument: unknown): unknown => call(name, argument)]);
  const options = { ...task.options, ...Object.fromEntries(hooks) };
  const scored = await score(await load(task), { ...task, options }, loadOnce);
  if (task.method.kind !== "folder") return { ...scored, figures: { ...scored.figures, peakMemory: peakMemory() } };
  // The work was done elsewhere, so there is nothing to time.
  const figures = { ...scored.figures, time: undefined, cpuSeconds: undefined };
  return { ...scored, figures, details: { ...scored.details, seconds: undefined } };
});
