/** The builds of a sweep: from the cache, or made in other processes. */
import type { InputOptions } from "../../io/read_mesh.ts";
import { type BuildOptions, settingsOf } from "../../pipeline/options.ts";
import { type Cache, keyOf } from "../running/cache.ts";
import { isInterruption, isRetried, publishable } from "../running/isolate.ts";
import type { Pace } from "../running/jobs.ts";
import type { Processes } from "../running/processes.ts";
import { type Code, codeOf } from "../running/source_hash.ts";
import { stateOfMesh, whileUnchanged } from "../shapes/file_state.ts";
import type { NamedMesh } from "../shapes/named.ts";
import type { Shape } from "../shapes/shapes.ts";
import type { BuildTask, Built } from "./build_process.ts";
import type { Combination } from "./factors.ts";
import { answersAlike, type Functions, type RecordedCall, Recorder } from "./functions.ts";

export interface Run extends Pick<Combination, "setting"> {
  shape: Shape | NamedMesh;
  seed: number;
  loading: InputOptions;
  /** Those that are plain data. */
  options: BuildOptions;
  functions: Functions;
  code: Code;
  key: string;
}

/** What the cache holds of a run. Its build is large, and has an entry of its own. */
export interface Outcome {
  figures?: Built["figures"];
  failure?: string;
  /** The seconds that were not enough. */
  overdue?: number;
  /** The key of its build. */
  build: string;
}

interface Cached extends Outcome {
  calls: RecordedCall[];
}

export const BUILD_PROCESS = new URL("./build_process.ts", import.meta.url);

/** In the order of the rows: by shape, then by setting, then by seed. */
export async function planRuns(
  shapes: (Shape | NamedMesh)[],
  combinations: Combination[],
  seeds: readonly number[],
  forFiles: InputOptions,
): Promise<Run[]> {
  const code = await codeOf(BUILD_PROCESS);
  return shapes.flatMap((shape) => {
    const content = "sha256" in shape ? shape.sha256 : keyOf([shape.positions, shape.triangles]);
    const loading = "sha256" in shape ? { ...forFiles, repair: forFiles.repair || shape.repair } : {};
    return combinations.flatMap(({ setting, options: all }) => {
      const entries = Object.entries(all);
      const functions = Object.fromEntries(entries.filter(([, value]) => typeof value === "function"));
      const options = structuredClone(Object.fromEntries(entries.filter(([name]) => !(name in functions))));
      // Functions with one text can differ in their variables, so each also goes by the names of its setting.
      const texts = Object.entries(functions).map(([name, value]) => [name, String(value), setting]);
      return seeds.map((seed): Run => {
        const key = keyOf([code.hash, content, loading, settingsOf({ ...options, seed }), all.medialAxis, texts]);
        return { shape, setting, seed, loading, options, functions, code, key };
      });
    });
  });
}

/** Nothing, if the run has to be made. */
export async function cachedOutcome(
  run: Run,
  cache: Cache,
  timeout: number,
  again?: string,
): Promise<Outcome | undefined> {
  const cached = again === "all" ? undefined : await cache.get<Cached>(run.key);
  if (!cached) return undefined;
  const { calls, ...outcome } = cached;
  if (!answersAlike(run.functions, calls)) return undefined;
  if (outcome.failure === undefined) return cache.has(outcome.build) ? outcome : undefined;
  return isRetried(outcome, timeout, again) ? undefined : outcome;
}

export async function makeRun(
  run: Run,
  cache: Cache,
  processes: Processes,
  { threads, timeout }: Pace,
  signal: AbortSignal,
): Promise<Outcome> {
  const { shape, seed, loading, options } = run, functions = Object.keys(run.functions);
  const source = "locate" in shape
    ? await shape.locate(signal)
    : { positions: shape.positions, triangles: shape.triangles };
  const task: BuildTask = { shape: source, loading, options: { ...options, seed, threads }, functions };
  const recorder = new Recorder(run.functions);
  const paths = typeof source === "string" ? [source] : [];
  const { answer, failure, overdue } = await whileUnchanged(
    paths.map((path) => ({ name: path, sha256: (shape as Shape).sha256, state: () => stateOfMesh(path) })),
    () => processes.run<Built>(task, { timeout, signal }, recorder.call),
  );
  await run.code.check();

  const { calls } = recorder;
  const outcome: Outcome = {
    figures: answer && { ...answer.figures, warnings: publishable(answer.figures.warnings, paths) ?? "" },
    failure: publishable(failure, paths),
    overdue: overdue ? timeout : undefined,
    // Other answers give another build, which must not replace one that an earlier sweep still refers to.
    build: `${run.key}-${answer && keyOf(calls?.map(({ value }) => value) ?? crypto.randomUUID())}`,
  };
  if (answer) await cache.put(outcome.build, answer.build);
  // A function may be the cause of a failure, and be mended outside its text.
  const isLasting = answer || (functions.length === 0 && !isInterruption(failure));
  if (calls && isLasting) await cache.put(run.key, { ...outcome, calls } satisfies Cached);
  return outcome;
}
