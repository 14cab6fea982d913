/** Deciding which rows are still to be run, and running them. */
import { join } from "node:path";
import { FileError } from "../base/errors.ts";
import type { Method } from "../baselines/method.ts";
import { printable } from "../io/encoding.ts";
import { readIfPresent } from "../io/files.ts";
import { withoutNoise } from "../lab/measures.ts";
import { keyOf } from "../lab/running/cache.ts";
import { type Ending, limited, type Limits, publishable } from "../lab/running/isolate.ts";
import { runJobs } from "../lab/running/jobs.ts";
import { Processes } from "../lab/running/processes.ts";
import { commit, hardware } from "../lab/running/provenance.ts";
import { sourceHash } from "../lab/running/source_hash.ts";
import { stateOfFiles, stateOfMesh, whileUnchanged } from "../lab/shapes/file_state.ts";
import type { Shape } from "../lab/shapes/shapes.ts";
import { checkResults, type ResultFiles, RESULTS, writeResults } from "../output/results_folder.ts";
import { formatNumber } from "../view/plots/table.ts";
import { type Entrant, filesOf } from "./entrants.ts";
import { measureMethod } from "./measure_method.ts";
import type { Settings } from "./options.ts";
import type { Entry, Row } from "./row.ts";
import type { RowStore } from "./store.ts";
import type { Inputs, Outcome } from "./task.ts";

const ROW_PROCESS = new URL("./row_process.ts", import.meta.url);
const KEPT_FILES = [...RESULTS.build, "skeleton.ma", "row.json"];

/** A place in the table. */
export interface Slot {
  entrant: Entrant;
  shape: Shape;
  /** The hash of the entrant's code. */
  source?: string;
  /** The hash of the files that the entrant made elsewhere for this shape. */
  files: string;
  key: string;
  /** The row that fills it, if there is one yet. */
  entry?: Entry;
}

export async function slotsOf(entrants: Entrant[], shapes: Shape[], seed: number, store: RowStore): Promise<Slot[]> {
  const slots: Slot[] = [];
  for (const entrant of entrants) {
    const source = entrant.sources && await sourceHash(entrant.sources);
    for (const shape of shapes) {
      const files = (await stateOfFiles(filesOf(entrant.subject(shape.name)))).sha256;
      const facts = [entrant.name, shape.name, shape.sha256, seed, source, files, shape.repair];
      const key = source ? keyOf(facts) : "";
      slots.push({ entrant, shape, source, files, key, entry: await store.get(key) });
    }
  }
  return slots;
}

/** Tells one measurement from any other. It is written beside a kept build. */
const stampOf = ({ method, shape, key, time }: Row): string => JSON.stringify({ method, shape, key, time }) + "\n";

async function isDue({ entry }: Slot, { again, asked, keep }: Settings): Promise<boolean> {
  if (!entry || again === "all") return true;
  const { row } = entry;
  if (row.threads !== (asked.threads ?? row.threads) || row.jobs !== (asked.jobs ?? row.jobs)) return true;
  if (row.status === "failed") return again === "failed";
  if (!keep) return false;
  return new TextDecoder().decode(await readIfPresent(join(keep, row.method, row.shape, "row.json"))) !== stampOf(row);
}

/** For a method that is an object, which cannot be sent to a process. Only a hang that yields can be given up. */
function runHere(method: Method, inputs: Inputs, limits: Limits): Promise<Ending<Outcome>> {
  return limited(limits, (stop) =>
    new Promise((resolve) => {
      stop.addEventListener("abort", () => resolve({}));
      measureMethod(method, inputs, stop).then(
        (findings) => resolve({ answer: { findings } }),
        (error) => resolve({ failure: String(error) }),
      );
    }));
}

/** A row that failed has no files, so an earlier run's cannot pass for its own. */
async function keepFiles(scratch: string, row: Row, keep: string): Promise<void> {
  const files: ResultFiles = Object.fromEntries(KEPT_FILES.map((name) => [name, undefined]));
  if (row.status === "ok") {
    for (const name of KEPT_FILES) files[name] = await readIfPresent(join(scratch, name));
    files["row.json"] = stampOf(row);
  }
  await writeResults(join(keep, row.method, row.shape), "benchmark --keep", files);
}

async function fill(slot: Slot, mesh: string, settings: Settings, store: RowStore): Promise<Row> {
  const { entrant, shape, key } = slot, { seed, threads, jobs, keep } = settings, subject = entrant.subject(shape.name);
  const scratch = await Deno.makeTempDir({ prefix: "msd-row-" }), version = await commit();
  try {
    const inputs: Inputs = { mesh, repair: shape.repair, seed, threads, folder: scratch, keep: keep !== undefined };
    // A process of its own, so that a row's time and memory owe nothing to the rows before it.
    await using fresh = new Processes(ROW_PROCESS);
    const measure = (): Promise<Ending<Outcome>> =>
      "run" in subject ? runHere(subject, inputs, settings) : fresh.run({ subject, ...inputs }, settings);
    const { answer, failure } = await whileUnchanged([
      { name: mesh, sha256: shape.sha256, state: () => stateOfMesh(mesh) },
      { name: filesOf(subject).join(", "), sha256: slot.files, state: () => stateOfFiles(filesOf(subject)) },
    ], measure);
    if (entrant.sources && await sourceHash(entrant.sources) !== slot.source) {
      throw new FileError(`the code of ${entrant.name} changed during the run; start it again`);
    }
    const paths = [mesh, ..."path" in subject ? [subject.path] : []];
    const row: Row = {
      method: entrant.name,
      shape: shape.name,
      status: answer ? "ok" : "failed",
      ...answer?.findings,
      failure: publishable(failure, paths),
      warnings: publishable(answer?.findings.warnings, paths),
      ...{ seed, threads, jobs, commit: version, hardware: hardware(), key },
    };
    slot.entry = { row, picture: answer?.picture };
    if (keep) await keepFiles(inputs.folder, row, keep);
    await store.put(slot.entry);
    return row;
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
}

function describe(row: Row): string {
  const figures = ["d", "eps", "hausdorff", "time"].filter((key) => row[key] !== undefined)
    .map((key) => `${key} ${formatNumber(withoutNoise(key, Number(row[key])))}`);
  return `${row.method} on ${printable(row.shape, 60)}: ${row.failure ? `failed: ${row.failure}` : figures.join(", ")}`;
}

/** Runs the slots that have no row to reuse, and returns how many. Each row is stored as soon as it is known. */
export async function fillSlots(slots: Slot[], stage: string, settings: Settings, store: RowStore): Promise<number> {
  const due: Slot[] = [], meshes = new Map<Shape, string>();
  for (const slot of slots) if (await isDue(slot, settings)) due.push(slot);
  for (const { entrant, shape } of settings.keep ? due : []) {
    await checkResults(join(settings.keep!, entrant.name, shape.name), "benchmark --keep", KEPT_FILES);
  }
  // A missing mesh should stop a run at its start, not an hour in.
  for (const { shape } of due) if (!meshes.has(shape)) meshes.set(shape, await shape.locate(settings.signal));
  await runJobs(
    stage,
    due,
    settings,
    async (slot, signal) => describe(await fill(slot, meshes.get(slot.shape)!, { ...settings, signal }, store)),
  );
  return due.length;
}
