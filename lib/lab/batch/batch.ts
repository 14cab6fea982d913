/** Many files, each built into a folder of its own. */
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { OptionError } from "../../base/errors.ts";
import { ANY, checked, FLAG, isRecord, listOf, optionsOf, PATH, such, TEXT } from "../../base/schema.ts";
import { counted } from "../../base/words.ts";
import { checkResults, earlierResults, writeResults } from "../../output/results_folder.ts";
import { type BuildOptions, settingsOf } from "../../pipeline/options.ts";
import type { InputOptions } from "../../repair/solidify.ts";
import { inCodeWords } from "../../view/notebook/wording.ts";
import { Cache, keyOf } from "../running/cache.ts";
import { isInterruption, isRetried, publishable } from "../running/isolate.ts";
import { defaultJobs, JOB_FIELDS, type JobControl, type JobOptions, runJobs, threadsFor } from "../running/jobs.ts";
import { Processes } from "../running/processes.ts";
import { reported } from "../running/reported.ts";
import { partOf, shareOf, writeShard } from "../running/shards.ts";
import { codeOf } from "../running/source_hash.ts";
import { stateOfMesh, whileUnchanged } from "../shapes/file_state.ts";
import { LOADING_FIELDS, loadingOf } from "../shapes/loading.ts";
import type { BatchTask, Figures } from "./batch_process.ts";
import { type BatchRow, checkIndex, INDEX, writeIndex } from "./index_file.ts";
import { type Input, inputsOf } from "./inputs.ts";

const BATCH_PROCESS = new URL("./batch_process.ts", import.meta.url);
const NOT_FOR_BATCHES = ["energyTerm", "onStep", "medialAxis", "threads", "signal", "onProgress"] as const;

export interface BatchOptions extends JobOptions, InputOptions {
  /** Meshes, point clouds and volumes, or folders of them at any depth. */
  inputs: readonly string[];
  /** The folder of the results. */
  out: string;
  /** Whether to find the skeletons, and fit no primitives. */
  skeletonOnly?: boolean;
  /** The options of every build. */
  options?: Omit<BuildOptions, typeof NOT_FOR_BATCHES[number]>;
}

const OPTIONS = optionsOf({
  inputs: ANY,
  out: PATH,
  skeletonOnly: FLAG,
  options: such("an object of build options", isRecord),
  shard: TEXT,
  ...LOADING_FIELDS,
  ...JOB_FIELDS,
});

/** What the cache holds of an input. */
interface Outcome {
  figures?: Figures;
  failure?: string;
  /** The seconds that were not enough. */
  overdue?: number;
  /** The state in which it left its folder. */
  files: string;
}

/** It changes when another run writes the folder, or a result is removed. */
async function stateOfFolder(folder: string): Promise<string> {
  const { checksums = {} } = await earlierResults(folder) ?? {};
  return keyOf(Object.entries(checksums).filter(([name]) => existsSync(join(folder, name))));
}

/** A kill from outside or a full disk says nothing about the input. */
const isLasting = (failure: string = ""): boolean => !isInterruption(failure) && !failure.includes(": cannot write: ");

interface Finished {
  rows: BatchRow[];
  /** How many inputs were built, and not found done. */
  built: number;
  warning?: string;
}

function warningOf(rows: BatchRow[], passedOver: string[]): string | undefined {
  const failed = rows.filter(({ status }) => status === "failed"), [first] = failed;
  return [
    first &&
    `${failed.length} of ${counted(rows.length, "input")} failed; the first is ${first.shape}: ${first.failure}`,
    passedOver[0] &&
    `passed over ${counted(passedOver.length, "text file")}, such as ${passedOver[0]}; name any that is a cloud`,
  ].filter(Boolean).join("; ") || undefined;
}

const lineOf = ({ shape, failure, d }: BatchRow): string =>
  `${shape}: ${failure ? `failed: ${failure}` : counted(Number(d), "element")}`;

export async function runBatch(
  given: BatchOptions & JobControl,
  worded: (message: string) => string = String,
): Promise<Finished> {
  checked(OPTIONS, given);
  const { skeletonOnly = false, options = {}, timeout = 3600, again, signal, onProgress } = given;
  const refused = NOT_FOR_BATCHES.find((name) => (options as BuildOptions)[name] !== undefined);
  if (refused) throw new OptionError(`a batch's builds take no ${refused}`);
  const out = checked(PATH, given.out, "out"), settings = settingsOf(options), loading = loadingOf(given);
  const part = partOf(given.shard);
  const { inputs: all, passedOver } = await inputsOf(checked(listOf(PATH, 1), given.inputs, "inputs"));
  await checkIndex(out, part);
  const code = codeOf({ entries: [fileURLToPath(BATCH_PROCESS)] }, "msd");
  const recipe = keyOf([code.hash, skeletonOnly, loading, settings]);

  // It lies with the results, so that they resume from any working folder.
  const cache = new Cache(join(out, ".msd-cache")), inputs = shareOf(all, part);
  const rows = new Map<string, BatchRow>(), due: (Input & { sha256: string; key: string })[] = [];
  const record = ({ name, path }: Input, { figures, failure }: Outcome): string => {
    const remarks = figures ? { warnings: worded(`${figures.warnings}`) } : { failure: worded(failure!) };
    rows.set(name, { shape: name, status: figures ? "ok" : "failed", input: path, ...figures, ...remarks });
    return lineOf(rows.get(name)!);
  };
  await runJobs("check", inputs, { jobs: 1, signal, onProgress }, async (input) => {
    const folder = join(out, input.name), { sha256 } = await stateOfMesh(input.path);
    await checkResults(folder, "batch", []);
    const key = keyOf([recipe, input.name, sha256]), kept = again === "all" ? undefined : await cache.get<Outcome>(key);
    const isDone = kept?.files === await stateOfFolder(folder) && (kept.figures || !isRetried(kept, timeout, again));
    if (isDone) return record(input, kept);
    due.push({ ...input, sha256, key });
    return "";
  });
  // If this run is stopped, an earlier index must not speak for folders that have changed.
  if (due.length > 0 && !part) await writeResults(out, "batch", { [INDEX]: undefined });

  const jobs = Math.min(given.jobs ?? defaultJobs(given.threads), due.length || 1);
  const { threads = threadsFor(jobs) } = given;
  await using processes = new Processes(BATCH_PROCESS);
  await runJobs("build", due, { ...given, jobs }, async (input, stop) => {
    const path = resolve(input.path), folder = resolve(out, input.name);
    const task: BatchTask = { path, folder, skeletonOnly, options: { ...options, ...loading, threads } };
    const { answer, failure, overdue } = await whileUnchanged(
      [{ name: input.path, sha256: input.sha256, state: () => stateOfMesh(input.path) }],
      () => processes.run<Figures>(task, { timeout, signal: stop }),
    );
    code.check();
    // An earlier run's files must not pass for this one's.
    if (!answer) await writeResults(folder, "batch", {});
    const outcome: Outcome = {
      figures: answer && { ...answer, warnings: publishable(answer.warnings, [path]) ?? "" },
      failure: publishable(failure, [path]),
      overdue: overdue ? timeout : undefined,
      files: await stateOfFolder(folder),
    };
    if (isLasting(failure)) await cache.put(input.key, outcome);
    return record(input, outcome);
  });

  const list = inputs.map(({ name }) => rows.get(name)!);
  const run = keyOf([recipe, all.map(({ name }) => name)]);
  await (part ? writeShard(out, "batch", { ...part, run, about: null, rows: list }) : writeIndex(out, list));
  return { rows: list, built: due.length, warning: warningOf(list, passedOver) };
}

/** Builds each input into a folder of its own, across the cores, and gives the rows of `index.csv`. */
export async function batch(options: BatchOptions): Promise<BatchRow[]> {
  checked(OPTIONS, options);
  return (await reported(options, (control) => runBatch({ ...options, ...control }, inCodeWords))).rows;
}
