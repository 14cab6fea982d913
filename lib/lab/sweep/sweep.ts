/** Builds over shapes, settings and seeds. */
import { OptionError } from "../../base/errors.ts";
import { ANY, checked, listOf, optionsOf, SEED, such, TEXT, whole } from "../../base/schema.ts";
import { isStop, stopped } from "../../base/stop.ts";
import { counted } from "../../base/words.ts";
import { printable } from "../../io/encoding.ts";
import type { BuildOptions } from "../../pipeline/options.ts";
import type { InputOptions } from "../../repair/solidify.ts";
import { inCodeWords } from "../../view/notebook/wording.ts";
import { formatNumber } from "../../view/plots/table.ts";
import { defaultPlaces, type Places, sha256 } from "../places.ts";
import { Cache } from "../running/cache.ts";
import { defaultJobs, JOB_FIELDS, type JobControl, type JobOptions, paceOf, runJobs } from "../running/jobs.ts";
import { Processes } from "../running/processes.ts";
import { reported } from "../running/reported.ts";
import { partOf, shareOf } from "../running/shards.ts";
import { hasFailed, type Row, valueOf } from "../samples.ts";
import { LOADING_FIELDS, loadingOf } from "../shapes/loading.ts";
import { resolveShapes, type ShapeSource } from "../shapes/named.ts";
import type { Build } from "./build_process.ts";
import { BUILD_PROCESS, cachedOutcome, makeRun, type Outcome, planRuns, type Run } from "./builds.ts";
import { combinationsOf, type Factor, factorsOf, isRecord, type Label, type Vary } from "./factors.ts";
import { BUILD_COLUMNS, Sweep } from "./sweep_runs.ts";

type Cells = Record<string, Label | undefined>;

/** Gives the cell of its own column, or an object with the cells of several. */
export type Measure = (build: Build) => Label | Cells | Promise<Label | Cells>;

/** The options of loading apply to files. The field set's shapes that need `repair` always get it. */
export interface SweepOptions extends JobOptions, InputOptions {
  /** Names of the benchmark's shapes, mesh files, folders of them, `example:NAME`, or meshes with a `name`. */
  shapes: readonly ShapeSource[];
  /** Every combination is built. */
  vary?: Vary;
  /** The options of every build. */
  options?: BuildOptions;
  /** How many, from 1 on, or a list of them. Default 1. */
  seeds?: number | readonly number[];
  /** Further columns, worked out from each build. Changing them builds nothing again. */
  measures?: Record<string, Measure>;
}

const OPTIONS = optionsOf({
  shapes: ANY,
  vary: such('an object, such as { "fit.w": [1, 10] }', isRecord),
  options: such("an object of build options", isRecord),
  seeds: ANY,
  measures: such(
    "functions by name, such as { faces: ({ diagram }) => … }",
    (measures) => isRecord(measures) && Object.values(measures).every((measure) => typeof measure === "function"),
  ),
  ...LOADING_FIELDS,
  shard: TEXT,
  ...JOB_FIELDS,
});

function seedsOf(seeds: number | readonly number[]): number[] {
  if (!Array.isArray(seeds)) return Array.from({ length: checked(whole(1, 10_000), seeds, "seeds") }, (_, i) => i + 1);
  if (new Set(seeds).size < seeds.length) throw new OptionError("seeds must list none twice");
  return checked(listOf(SEED, 1), seeds, "seeds");
}

function checkColumns(factors: readonly Factor[], measures: Record<string, Measure>): void {
  const names = [...BUILD_COLUMNS, ...factors.map(({ name }) => name), ...Object.keys(measures)];
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new OptionError(`there is a column named ${twice} already; choose another name`);
}

async function measured(build: Build, measures: Record<string, Measure>, taken: string[]): Promise<Cells> {
  const cells: Cells = {};
  for (const [name, measure] of Object.entries(measures)) {
    try {
      const value = await measure(build), own = isRecord(value) ? value : { [name]: value };
      for (const [column, cell] of Object.entries(own)) {
        if (taken.includes(column) || column in cells) {
          throw new OptionError(`there is a column named ${column} already`);
        }
        if (Object(cell) === cell) throw new OptionError(`${column} is not a number, a truth or text`);
        cells[column] = cell;
      }
    } catch (error) {
      if (error instanceof DOMException && error.name === "AbortError") throw error;
      return { status: "failed", failure: printable(`the measure ${name} threw ${error}`, 1000) };
    }
  }
  return cells;
}

function describe(row: Row, { setting }: Run): string {
  const which = [row.shape, ...Object.entries(setting).map(([name, label]) => `${name} ${label}`), `seed ${row.seed}`];
  const figures = ["d", "eps", "time"].map((column) => `${column} ${formatNumber(valueOf(row, column))}`);
  return `${which.join(", ")}: ${hasFailed(row) ? `failed: ${row.failure}` : figures.join(", ")}`;
}

export interface Finished {
  runs: Sweep;
  /** How many runs were built, and not taken from the cache. */
  built: number;
  /** A line about the runs that failed, if any did. */
  warning?: string;
}

export async function runSweep(
  given: Omit<SweepOptions, "vary"> & JobControl,
  factors: Factor[],
  places: Places,
  worded: (message: string) => string = String,
): Promise<Finished> {
  checked(OPTIONS, given);
  const { options = {}, seeds = 1, measures = {}, timeout = 3600, again, signal } = given;
  const combinations = combinationsOf(factors, options),
    part = given.shard === undefined ? undefined : partOf(given.shard);
  checkColumns(factors, measures);
  const loading = loadingOf(given);
  const { jobs = defaultJobs(given.threads), threads } = given;
  const all = await planRuns(await resolveShapes(given.shapes, places), combinations, seedsOf(seeds), loading);
  const runs = shareOf(all, part), cache = new Cache(places.cache);

  const rows = new Map<Run, Row>(), due: Run[] = [], reused = new Map<Run, Outcome>();
  const buildKeys = new Map<Run, string>();
  const record = async (run: Run, { figures, failure, build: key }: Outcome): Promise<string> => {
    buildKeys.set(run, key);
    const row = {
      shape: run.shape.name,
      ...run.setting,
      seed: run.seed,
      status: figures ? "ok" : "failed",
      ...figures,
      ...figures?.warnings && { warnings: worded(`${figures.warnings}`) },
      failure: failure && worded(failure),
    };
    const build = figures && Object.keys(measures).length > 0 ? await builtBy(run) : undefined;
    rows.set(run, { ...row, ...build && await measured(build, measures, Object.keys(row)) });
    return describe(rows.get(run)!, run);
  };
  const builtBy = async (run: Run): Promise<Build> => {
    const build = await cache.get<Build>(buildKeys.get(run)!);
    if (build) return build;
    throw new OptionError(`the build of ${run.shape.name} is no longer whole in the cache; sweep with again: "all"`);
  };
  for (const run of runs) {
    signal?.throwIfAborted();
    const outcome = await cachedOutcome(run, cache, timeout, again);
    if (outcome) reused.set(run, outcome);
    else due.push(run);
  }
  // A missing mesh should stop a sweep at its start, not an hour in.
  for (const shape of new Set(due.map((run) => run.shape))) if ("locate" in shape) await shape.locate(signal);
  await runJobs("measure", [...reused], {
    jobs: 1,
    signal,
    onProgress: Object.keys(measures).length > 0 ? given.onProgress : undefined,
  }, (pair) => record(...pair));
  // With fewer runs than cores, each gets several threads.
  const pace = paceOf({ jobs: Math.min(jobs, due.length || 1), threads, timeout });
  await using processes = new Processes(BUILD_PROCESS);
  await runJobs(
    "build",
    due,
    { ...given, ...pace },
    async (run, stop) => record(run, await makeRun(run, cache, processes, pace, stop)),
  ).catch((error) => {
    const kept = `${buildKeys.size} of ${counted(runs.length, "build")} kept`;
    throw isStop(error) ? stopped(`stopped with ${kept}; the same sweep goes on from there`) : error;
  });

  const list = runs.map((run) => rows.get(run)!), failed = runs.filter((run) => hasFailed(rows.get(run)!));
  const shard = part &&
    {
      ...part,
      run: sha256(
        JSON.stringify([all.map(({ key, shape, setting }) => [key, shape.name, setting]), Object.keys(measures)]),
      ),
    };
  return {
    runs: new Sweep(list, factors.map(({ name }) => name), (row) => builtBy(runs[list.indexOf(row)]), shard),
    built: due.length,
    warning: failed.length === 0
      ? undefined
      : `${failed.length} of ${counted(runs.length, "run")} failed; the first is ${
        describe(rows.get(failed[0])!, failed[0])
      }`,
  };
}

/** Builds every shape under every setting and seed, across the cores. Builds are cached, and a failure is recorded. */
export async function sweep(options: SweepOptions): Promise<Sweep> {
  checked(OPTIONS, options);
  const { vary = {}, ...rest } = options;
  const run = (control: JobControl): Promise<Finished> =>
    runSweep({ ...rest, ...control }, factorsOf(vary), defaultPlaces(), inCodeWords);
  return (await reported(rest, run)).runs;
}
