/** Builds over shapes, settings and seeds. */
import { OptionError } from "../../base/errors.ts";
import { ANY, checked, FLAG, listOf, optionsOf, SEED, such, TEXT, whole } from "../../base/schema.ts";
import { counted } from "../../base/words.ts";
import { printable } from "../../io/encoding.ts";
import type { BuildOptions } from "../../pipeline/options.ts";
import type { InputOptions } from "../../repair/solidify.ts";
import { inCodeWords } from "../../view/notebook/wording.ts";
import { defaultPlaces, type Places } from "../places.ts";
import { Cache, keyOf } from "../running/cache.ts";
import { JOB_FIELDS, type JobControl, type JobOptions } from "../running/jobs.ts";
import { reported } from "../running/reported.ts";
import { partOf, shareOf } from "../running/shards.ts";
import { hasFailed, type Row } from "../samples.ts";
import { LOADING_FIELDS, loadingOf } from "../shapes/loading.ts";
import { resolveShapes, type ShapeSource } from "../shapes/named.ts";
import { describe, finishRuns, type Outcome } from "./builds.ts";
import { combinationsOf, type Factor, factorsOf, isPlainObject, type Label, type Vary } from "./factors.ts";
import { planRuns, type Run } from "./plan.ts";
import type { Build } from "./score.ts";
import { BUILD_COLUMNS, Sweep } from "./sweep_runs.ts";

type Cells = Record<string, Label | undefined>;

/** Gives the cell of its own column, or an object with the cells of several. */
type Measure = (build: Build) => Label | Cells | Promise<Label | Cells>;

/** The options of loading apply to files. The field set's shapes that need `repair` always get it. */
export interface SweepOptions extends JobOptions, InputOptions {
  /** Names of the benchmark's shapes, mesh files, folders of them, `example:NAME`, or meshes with a `name`. */
  shapes: readonly ShapeSource[];
  /** Every combination is built. */
  vary?: Vary;
  /** The options of every build. */
  options?: BuildOptions;
  /** Whether to find and score the skeletons alone. */
  skeletonOnly?: boolean;
  /** How many, from 1 on, or a list of them. Default 1. */
  seeds?: number | readonly number[];
  /** Further columns, worked out from each build. Changing them builds nothing again. */
  measures?: Record<string, Measure>;
}

const OPTIONS = optionsOf({
  shapes: ANY,
  vary: such('an object, such as { "fit.w": [1, 10] }', isPlainObject),
  options: such("an object of build options", isPlainObject),
  skeletonOnly: FLAG,
  seeds: ANY,
  measures: such(
    "functions by name, such as { faces: ({ diagram }) => … }",
    (measures) => isPlainObject(measures) && Object.values(measures).every((measure) => typeof measure === "function"),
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
      const value = await measure(build), own = isPlainObject(value) ? value : { [name]: value };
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

interface Finished {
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
  const { options = {}, seeds = 1, measures = {}, skeletonOnly } = given;
  const combinations = combinationsOf(factors, options), part = partOf(given.shard), loading = loadingOf(given);
  checkColumns(factors, measures);
  const shapes = await resolveShapes(given.shapes, places);
  const all = await planRuns(shapes, combinations, seedsOf(seeds), loading, skeletonOnly);
  const runs = shareOf(all, part), cache = new Cache(places.cache);

  const rows = new Map<Run, Row>(), loaders = new Map<Row, () => Promise<Build>>();
  const builtBy = async (run: Run, key: string): Promise<Build> => {
    // A cached row may have lost its build, or never have had it stored.
    if (!cache.has(key)) {
      await finishRuns([run], {
        cache,
        threads: given.threads,
        timeout: given.timeout,
        record: () => "",
      });
    }
    const build = await cache.get<Build>(key);
    if (build) return build;
    throw new OptionError(`the build of ${run.shape.name} is no longer whole in the cache; sweep with again: "all"`);
  };
  const isLazy = Object.keys(measures).length === 0;
  const record = async (run: Run, { figures, warnings, failure, build }: Outcome): Promise<string> => {
    const shape = run.shape.name, status = figures ? "ok" : "failed";
    const remarks = { warnings: warnings && worded(warnings.join("; ")), failure: failure && worded(failure) };
    const row = { shape, ...run.setting, seed: run.seed, status, ...figures, ...remarks };
    if (figures && !isLazy) {
      Object.assign(row, await measured(await builtBy(run, build), measures, Object.keys(row)));
    }
    rows.set(run, row);
    loaders.set(row, () => builtBy(run, build));
    return describe(run, row);
  };
  const built = await finishRuns(runs, { ...given, cache, record, isLazy });

  const list = runs.map((run) => rows.get(run)!), failed = runs.filter((run) => hasFailed(rows.get(run)!));
  const run = keyOf([all.map(({ key, shape, setting }) => [key, shape.name, setting]), Object.keys(measures)]);
  const settings = factors.map(({ name }) => name), first = failed[0] && describe(failed[0], rows.get(failed[0])!);
  return {
    runs: new Sweep(list, settings, (row) => loaders.get(row)!(), part && { ...part, run }),
    built,
    warning: first && `${failed.length} of ${counted(runs.length, "run")} failed; the first is ${first}`,
  };
}

/** Builds every shape under every setting and seed, across the cores. Builds are cached, and a failure is recorded. */
export async function sweep(options: SweepOptions): Promise<Sweep> {
  checked(OPTIONS, options);
  const { vary = {}, ...rest } = options, factors = await factorsOf(vary);
  const run = (control: JobControl): Promise<Finished> =>
    runSweep({ ...rest, ...control }, factors, defaultPlaces(), inCodeWords);
  return (await reported(rest, run)).runs;
}
