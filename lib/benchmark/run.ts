/** The benchmark is a sweep over methods, with the paper's table as its report. */
import { join } from "node:path";
import { OptionError } from "../base/errors.ts";
import { METHODS } from "../baselines/methods.ts";
import { isWithin, type Places } from "../lab/places.ts";
import { Cache, keyOf } from "../lab/running/cache.ts";
import { defaultJobs, runJobs, threadsFor } from "../lab/running/jobs.ts";
import { partOf, type Shard, shardFile, shareOf, writeShard } from "../lab/running/shards.ts";
import { loadingOf } from "../lab/shapes/loading.ts";
import { folderShapes, manifestShapes, selectShapes } from "../lab/shapes/shapes.ts";
import { describe, finishRuns, type Outcome } from "../lab/sweep/builds.ts";
import { combinationsOf, methodFactor } from "../lab/sweep/factors.ts";
import { chooseMethod, type ChosenMethod, folderMethod } from "../lab/sweep/methods.ts";
import { planRuns, type Run } from "../lab/sweep/plan.ts";
import { checkResults } from "../output/results_folder.ts";
import { gridRow, keepFiles, pictureOf } from "./from_builds.ts";
import { checkOptions, type RunOptions } from "./options.ts";
import { writeReport } from "./report.ts";
import { type Results, type Row, rowOf, type Scope, succeeded } from "./results.ts";

interface Plan {
  scope: Scope;
  /** Method after method: the built-in ones, and the user's. */
  runs: Run[];
  /** Those of the methods that were asked for. */
  chosen: Run[];
}

export interface Finished {
  results: Results;
  folder: string;
  /** How many rows were run, and not reused. */
  measured: number;
}

/** The paper takes six. A quick run has time for one. */
const GRID_SHAPES = 6;
/** The paper compares with the first. A run that has only the second compares with that. */
const GRID_RIVALS = ["matfp", "mat"];

function dataSetOf({ data, set, quick, shapes }: RunOptions, isWhole: boolean): Scope["dataSet"] {
  if (data) return "folder";
  if (set === "field") return "field";
  if (quick && !shapes) return "quick";
  return isWhole ? "benchmark" : "subset";
}

/** Those asked for, or else the built-in ones, and one for each folder of `.ma` files. */
async function chosenMethods({ methods = Object.keys(METHODS), ma = {} }: RunOptions): Promise<ChosenMethod[]> {
  const others = methods.filter((method) => typeof method !== "string" || !Object.hasOwn(ma, method));
  const folders = Object.entries(ma).map(([name, folder]) => folderMethod(name, folder));
  return await Promise.all([...[...new Set(others)].map(chooseMethod), ...folders]);
}

export async function planOf(options: RunOptions, places: Places): Promise<Plan> {
  checkOptions(options);
  const { data, set, quick = false, seed = 1 } = options, asked = await chosenMethods(options);
  const builtIn = await Promise.all(Object.keys(METHODS).map(chooseMethod));
  const methods = [...builtIn, ...asked.filter(({ name }) => !Object.hasOwn(METHODS, name))];
  const all = data ? await folderShapes(data) : await manifestShapes(places, set);
  const shapes = selectShapes(all, quick, options.shapes);
  const byShape = await planRuns(shapes, combinationsOf([methodFactor(methods)], {}), [seed], loadingOf({}));
  const runs = [...Map.groupBy(byShape, ({ method }) => method).values()].flat();
  return {
    scope: { dataSet: dataSetOf(options, shapes.length === all.length), shapes: shapes.map(({ name }) => name), seed },
    runs,
    chosen: runs.filter(({ method }) => asked.some(({ name }) => name === method.name)),
  };
}

/** Passes a folder through, unless writing to it could replace the committed results. */
function outsideResults(folder: string, { results }: Places): string {
  if (!isWithin(folder, results)) return folder;
  throw new OptionError(
    "results/benchmark takes only the whole table (every shape, every built-in method and no other, seed 1); " +
      "choose another folder",
  );
}

const rivalAmong = (runs: Run[]): string | undefined =>
  GRID_RIVALS.find((name) => runs.some(({ method }) => method.name === name));

/** Adds the runs' outcomes to `outcomes`, and returns how many had to be made. */
async function measure(runs: Run[], outcomes: Map<Run, Outcome>, options: RunOptions, places: Places): Promise<number> {
  const { keep, timeout = 900, jobs = defaultJobs(options.threads), threads = threadsFor(jobs) } = options;
  const cache = new Cache(places.cache), rival = rivalAmong(runs);
  for (const { method, shape } of keep ? runs : []) {
    await checkResults(outsideResults(join(keep!, method.name, shape.name), places), "benchmark --keep");
  }
  return await finishRuns(runs, {
    ...{ ...options, jobs, threads, timeout, cache },
    // The surfaces of all baselines would take gigabytes.
    keepsBuild: ({ method }) => keep !== undefined || method.kind === "msd" || method.name === rival,
    accepts: ({ conditions }) =>
      (["jobs", "threads"] as const).every((name) => conditions[name] === (options[name] ?? conditions[name])),
    async record(run, outcome): Promise<string> {
      outcomes.set(run, outcome);
      if (keep) await keepFiles(keep, rowOf(run, outcome), outcome, cache);
      return describe(run, rowOf(run, outcome));
    },
  });
}

/** The rows of the runs that have an outcome, each with that. Those of msd get their pictures. */
async function rowsFor(
  runs: Run[],
  outcomes: Map<Run, Outcome>,
  options: RunOptions,
  cache: Cache,
): Promise<Map<Row, Outcome>> {
  const done = runs.filter((run) => outcomes.has(run)), { signal, onProgress } = options;
  const rows = new Map(done.map((run) => [rowOf(run, outcomes.get(run)!), outcomes.get(run)!]));
  const pictured = succeeded([...rows.keys()]).filter(({ method }) => method === "msd");
  await runJobs("picture", pictured, { jobs: 1, signal, onProgress }, async (row) => {
    row.picture = await pictureOf(row, rows.get(row)!, cache);
    return "";
  });
  return rows;
}

/** The paper's comparison of reconstruction speed, on the shapes with most primitives. Always one at a time. */
async function gridRows(rows: Map<Row, Outcome>, rival: string, options: RunOptions, cache: Cache): Promise<Row[]> {
  const done = succeeded([...rows.keys()]), found: Row[] = [];
  const pairs = done.filter(({ method }) => method === "msd").sort((a, b) => b.d! - a.d!)
    .map((ours) => [ours, ...done.filter(({ method, shape }) => method === rival && shape === ours.shape)])
    .filter((pair) => pair.length === 2).slice(0, options.quick ? 1 : GRID_SHAPES);
  await runJobs("grid", pairs.flat(), { ...options, jobs: 1 }, async (row) => {
    found.push(await gridRow(row, rows.get(row)!, cache));
    return `${row.method} on ${row.shape}`;
  });
  return found;
}

/** Runs the chosen methods, and reports them together with the cached rows of the other built-in ones. */
export async function run(options: RunOptions, places: Places): Promise<Finished> {
  const { scope, runs, chosen } = await planOf(options, places), { out, set, quick } = options;
  const cache = new Cache(places.cache), outcomes = new Map<Run, Outcome>();
  for (const other of new Set(runs).difference(new Set(chosen))) {
    const outcome = await cache.get<Outcome>(other.key);
    if (outcome) outcomes.set(other, outcome);
  }
  const isWhole = scope.dataSet === "benchmark" && scope.seed === 1 &&
    runs.every(({ method }) => Object.hasOwn(METHODS, method.name)) && outcomes.size + chosen.length === runs.length;
  const usualName = set === "field" ? "field" : quick ? "quick" : "partial";
  const folder = isWhole ? out ?? places.results : outsideResults(out ?? join("out", "benchmark", usualName), places);
  await checkResults(folder, "benchmark");

  const measured = await measure(chosen, outcomes, options, places);
  const rows = await rowsFor(runs, outcomes, options, cache), compared = isWhole ? runs : chosen;
  const rival = compared.some(({ method }) => method.name === "msd") && rivalAmong(compared);
  const results = {
    ...scope,
    rows: [...rows.keys()],
    gridRows: rival ? await gridRows(rows, rival, options, cache) : [],
  };
  await writeReport(results, folder);
  return { results, folder, measured };
}

/** Runs every n-th row from the i-th on, for `shard` = `i/n`, and returns the path of the shard's file. */
export async function runShard(shard: string, options: RunOptions, places: Places): Promise<string> {
  const part = partOf(shard)!, { scope, chosen } = await planOf(options, places);
  const folder = outsideResults(options.out ?? join("out", "benchmark", "shards"), places);
  await checkResults(folder, "benchmark", [shardFile(part)]);
  const runs = shareOf(chosen, part), outcomes = new Map<Run, Outcome>();
  await measure(runs, outcomes, options, places);
  const rows = [...(await rowsFor(runs, outcomes, options, new Cache(places.cache))).keys()];
  const run = keyOf(chosen.map(({ key, shape }) => [key, shape.name]));
  return await writeShard(folder, "benchmark", { ...part, run, about: scope, rows });
}

export async function reportShards(
  { about, rows }: Pick<Shard, "about" | "rows">,
  out: string | undefined,
  places: Places,
): Promise<Finished> {
  const folder = outsideResults(out ?? join("out", "benchmark", "merged"), places);
  const results = { ...about as Scope, rows: rows as Row[], gridRows: [] };
  await writeReport(results, folder);
  return { results, folder, measured: 0 };
}
