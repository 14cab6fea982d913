/** The outcomes of a sweep's runs: from the cache, or made in other processes. */
import { isStop, stopped } from "../../base/stop.ts";
import { counted } from "../../base/words.ts";
import type { Method } from "../../baselines/method.ts";
import { formatNumber } from "../../view/plots/table.ts";
import { type Cache, keyOf } from "../running/cache.ts";
import { type Ending, isInterruption, isRetried, limited, type Limits, publishable } from "../running/isolate.ts";
import { defaultJobs, type JobControl, type JobOptions, runJobs, threadsFor } from "../running/jobs.ts";
import { Processes } from "../running/processes.ts";
import { commit, hardware } from "../running/provenance.ts";
import { hasFailed, type Row, valueOf } from "../samples.ts";
import { stateOfFiles, stateOfMesh, whileUnchanged } from "../shapes/file_state.ts";
import type { Shape } from "../shapes/shapes.ts";
import type { BuildTask } from "./build_process.ts";
import { answersAlike, type RecordedCall, Recorder } from "./functions.ts";
import type { Run } from "./plan.ts";
import { type Problem, score, type Scored } from "./score.ts";

const BUILD_PROCESS = new URL("./build_process.ts", import.meta.url);

/** What a run was made with. These change only its time and memory. */
export interface Conditions {
  threads: number;
  /** How many runs were allowed at once. */
  jobs: number;
  commit: string;
  hardware: string;
}

/** What the cache holds of a run. Its build is large, and has an entry of its own. */
export interface Outcome extends Partial<Omit<Scored, "build">> {
  failure?: string;
  /** The seconds that were not enough. */
  overdue?: number;
  conditions: Conditions;
  /** The key of its build. */
  build: string;
  calls?: RecordedCall[];
}

interface Work extends JobOptions, JobControl {
  cache: Cache;
  /** Takes each run's outcome, and gives a line about it. */
  record(run: Run, outcome: Outcome): string | Promise<string>;
  /** Whether a run's build is stored beside its figures. By default every one is. */
  keepsBuild?(run: Run): boolean;
  /** Whether a cached outcome will do without its build, which the benchmark may not have stored. Default false. */
  isLazy?: boolean;
  /** Whether a cached outcome will do. By default any does. */
  accepts?(outcome: Outcome): boolean;
}

/** Nothing, if the run has to be made. */
async function cachedOutcome(run: Run, work: Work, timeout: number): Promise<Outcome | undefined> {
  const { cache, again, accepts, keepsBuild } = work;
  const outcome = again === "all" ? undefined : await cache.get<Outcome>(run.key);
  if (!outcome || accepts?.(outcome) === false || !answersAlike(run.functions, outcome.calls!)) return undefined;
  if (!outcome.figures) return isRetried(outcome, timeout, again) ? undefined : outcome;
  return work.isLazy || keepsBuild?.(run) === false || cache.has(outcome.build) ? outcome : undefined;
}

/** For a method that is an object, which cannot be sent to a process. Only a hang that yields can be given up. */
function scoreHere(method: Method, problem: Problem, limits: Limits): Promise<Ending<Scored>> {
  return limited(limits, (signal) =>
    new Promise((resolve) => {
      signal.addEventListener("abort", () => resolve({}));
      score(method, { ...problem, options: { ...problem.options, signal } })
        .then((answer) => resolve({ answer }), (error) => resolve({ failure: String(error) }));
    }));
}

async function makeRun(
  run: Run,
  { cache, keepsBuild }: Work,
  processes: Processes,
  conditions: Conditions,
  limits: Limits,
): Promise<Outcome> {
  const { shape, method, seed, loading, skeletonOnly, files } = run, functions = Object.keys(run.functions);
  const source = "locate" in shape
    ? await shape.locate(limits.signal)
    : { positions: shape.positions, triangles: shape.triangles };
  const options = { ...run.options, seed, threads: conditions.threads };
  const task: BuildTask = { shape: source, method, loading, skeletonOnly, options, files: files.paths, functions };
  const recorder = new Recorder(run.functions), meshes = typeof source === "string" ? [source] : [];
  const { answer, failure, overdue } = await whileUnchanged(
    [
      ...meshes.map((path) => ({ name: path, sha256: (shape as Shape).sha256, state: () => stateOfMesh(path) })),
      { name: files.paths.join(", "), sha256: files.sha256, state: () => stateOfFiles(files.paths) },
    ],
    () =>
      method.kind === "object"
        ? scoreHere(method.method, task, limits)
        : processes.run<Scored>(task, limits, recorder.call),
  );
  run.code.check();

  const { calls } = recorder, { build, ...scored } = answer ?? {};
  const paths = [...meshes, ...files.paths, ...method.kind === "module" ? [method.path] : []];
  const outcome: Outcome = {
    ...scored,
    warnings: answer?.warnings.map((line) => publishable(line, paths) ?? ""),
    failure: publishable(failure, paths),
    overdue: overdue ? limits.timeout : undefined,
    conditions,
    // If the user's functions answer otherwise, the build differs. It must not replace one that an earlier sweep uses.
    build: `${run.key}-${keyOf(calls?.map(({ value }) => value) ?? crypto.randomUUID())}`,
  };
  if (build && keepsBuild?.(run) !== false) await cache.put(outcome.build, build);
  // A failure under a user's function is not cached, since the user may correct a variable that the function reads.
  const isLasting = method.kind !== "object" && (answer || (functions.length === 0 && !isInterruption(failure)));
  if (calls && isLasting) await cache.put(run.key, { ...outcome, calls });
  return outcome;
}

/** A line about a run and its row. */
export function describe({ shape, setting, seed }: Run, row: Row): string {
  const which = [shape.name, ...Object.entries(setting).map(([name, label]) => `${name} ${label}`), `seed ${seed}`];
  const figures = ["d", "eps", "skeletonError", "time"].filter((column) => row[column] !== undefined)
    .map((column) => `${column} ${formatNumber(valueOf(row, column))}`);
  return `${which.join(", ")}: ${hasFailed(row) ? `failed: ${row.failure}` : figures.join(", ")}`;
}

/** Records every run, and returns how many had to be made. Each is cached as soon as it ends. */
export async function finishRuns(runs: readonly Run[], work: Work): Promise<number> {
  const { jobs = defaultJobs(work.threads), timeout = 3600, signal, onProgress, record } = work, waiting: Run[] = [];
  await runJobs("check", runs, { jobs: 1, signal, onProgress }, async (run) => {
    const outcome = await cachedOutcome(run, work, timeout);
    if (!outcome) waiting.push(run);
    return outcome ? await record(run, outcome) : "";
  });
  // A missing mesh should stop a sweep at its start, not an hour in.
  for (const shape of new Set(waiting.map((run) => run.shape))) if ("locate" in shape) await shape.locate(signal);

  // Runs that differ only in options that their method does not take are made once.
  const due = [...Map.groupBy(waiting, ({ key }) => key).values()];
  const threads = work.threads ?? threadsFor(Math.min(jobs, due.length));
  const conditions = { threads, jobs, commit: await commit(), hardware: hardware() };
  let kept = runs.length - waiting.length;
  await using processes = new Processes(BUILD_PROCESS);
  await runJobs("build", due, { ...work, jobs }, async (alike, stop) => {
    const outcome = await makeRun(alike[0], work, processes, conditions, { timeout, signal: stop });
    kept += alike.length;
    for (const run of alike.slice(1)) await record(run, outcome);
    return await record(alike[0], outcome);
  }).catch((error) => {
    const share = `${kept} of ${counted(runs.length, "build")} kept`;
    throw isStop(error) ? stopped(`stopped with ${share}; the same sweep goes on from there`) : error;
  });
  return waiting.length;
}
