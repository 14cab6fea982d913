/** Deciding which rows are still to be run, and running them. */
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { FileError } from "../base/errors.ts";
import { printable } from "../io/encoding.ts";
import { writeFiles } from "../io/files.ts";
import { formatNumber } from "../view/table.ts";
import type { Entrant } from "./entrants.ts";
import { runHere, runInProcess } from "./isolate.ts";
import type { Settings } from "./options.ts";
import { PROJECT, readIfPresent, sha256 } from "./places.ts";
import { commit, hardware } from "./provenance.ts";
import type { Entry, Row } from "./row.ts";
import type { Shape } from "./shapes.ts";
import { sourceHash } from "./source_hash.ts";
import type { RowStore } from "./store.ts";
import type { Inputs } from "./task.ts";

/** A place in the table. */
export interface Slot {
  entrant: Entrant;
  shape: Shape;
  /** The hash of the entrant's code. */
  source?: string;
  key: string;
  /** The row that fills it, if there is one yet. */
  entry?: Entry;
}

export async function slotsOf(entrants: Entrant[], shapes: Shape[], seed: number, store: RowStore): Promise<Slot[]> {
  const slots: Slot[] = [];
  for (const entrant of entrants) {
    const source = entrant.sources && await sourceHash(entrant.sources);
    for (const shape of shapes) {
      const subject = entrant.subject(shape.name);
      const file = "kind" in subject && subject.kind === "medial" ? await readIfPresent(subject.path) : undefined;
      const facts = [entrant.name, shape.name, shape.sha256, seed, source, file && sha256(file), shape.repair];
      const key = source ? sha256(JSON.stringify(facts)).slice(0, 32) : "";
      slots.push({ entrant, shape, source, key, entry: await store.get(key) });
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

/** Rows are published, so they name files without this machine's folders. */
function withoutFolders(text: string, paths: string[]): string {
  const folders = [...paths.map((path) => dirname(path)), PROJECT, tmpdir()].filter((folder) => folder !== sep);
  return folders.sort((a, b) => b.length - a.length)
    .reduce((rest, folder) => rest.replaceAll(folder + sep, ""), text).replaceAll("file://", "");
}

async function keepFiles(folder: string, row: Row, keep: string): Promise<void> {
  const files = new Map<string, Uint8Array | string>(), home = join(keep, row.method, row.shape);
  // An earlier run's files must not pass for this row's, least of all if it failed.
  if (await readIfPresent(join(home, "row.json"))) await Deno.remove(home, { recursive: true });
  if (row.status === "failed") return;
  for await (const { name } of Deno.readDir(folder)) {
    files.set(join(home, name), await Deno.readFile(join(folder, name)));
  }
  await writeFiles(files.set(join(home, "row.json"), stampOf(row)));
}

async function fill(slot: Slot, mesh: string, settings: Settings, store: RowStore): Promise<Row> {
  const { entrant, shape, key } = slot, { seed, threads, jobs, keep } = settings, subject = entrant.subject(shape.name);
  const scratch = await Deno.makeTempDir({ prefix: "msd-row-" }), version = await commit();
  try {
    const inputs: Inputs = {
      mesh,
      repair: shape.repair,
      seed,
      threads,
      folder: join(scratch, "files"),
      keep: keep !== undefined,
    };
    await Deno.mkdir(inputs.folder);
    const { findings, picture, interrupted } = "run" in subject
      ? await runHere(subject, inputs, settings)
      : await runInProcess({ subject, ...inputs }, scratch, settings);
    if (entrant.sources && await sourceHash(entrant.sources) !== slot.source) {
      throw new FileError(`the code of ${entrant.name} changed during the run; start it again`);
    }
    const paths = [mesh, ..."path" in subject ? [subject.path] : []];
    const tidy = (text: unknown): string | undefined =>
      text ? printable(withoutFolders(String(text), paths), 1000) : undefined;
    const row: Row = {
      method: entrant.name,
      shape: shape.name,
      status: findings.failure === undefined ? "ok" : "failed",
      ...findings,
      ...{ failure: tidy(findings.failure), warnings: tidy(findings.warnings) },
      ...{ seed, threads, jobs, commit: version, hardware: hardware(), key },
    };
    slot.entry = { row, picture };
    if (keep) await keepFiles(inputs.folder, row, keep);
    if (!interrupted) await store.put(slot.entry);
    return row;
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
}

function describe(row: Row): string {
  const figures = ["d", "eps", "hausdorff", "time"].filter((key) => row[key] !== undefined)
    .map((key) => `${key} ${formatNumber(Number(row[key]))}`);
  return `${row.method} on ${printable(row.shape, 60)}: ${row.failure ? `failed: ${row.failure}` : figures.join(", ")}`;
}

/** Runs the slots that have no row to reuse, and returns how many. Each row is stored as soon as it is known. */
export async function fillSlots(slots: Slot[], stage: string, settings: Settings, store: RowStore): Promise<number> {
  const { onProgress, onNote } = settings, due: Slot[] = [], meshes = new Map<Shape, string>();
  for (const slot of slots) if (await isDue(slot, settings)) due.push(slot);
  if (due.length === 0) return 0;
  // A missing mesh should stop a run at its start, not an hour in.
  for (const { shape } of due) if (!meshes.has(shape)) meshes.set(shape, await shape.locate(settings.signal));
  onProgress?.({ stage, fraction: 0 });
  const halt = new AbortController(), queue = due.values();
  const signal = AbortSignal.any([halt.signal, ...settings.signal ? [settings.signal] : []]);
  let done = 0;
  const work = async (): Promise<void> => {
    for (const slot of queue) {
      const row = await fill(slot, meshes.get(slot.shape)!, { ...settings, signal }, store);
      onNote?.(`${stage} ${++done}/${due.length}`, describe(row));
      onProgress?.({ stage, fraction: done / due.length });
    }
  };
  // After an error, every process is ended and waited for before it is passed on.
  await Promise.all(Array.from({ length: settings.jobs }, () => work().catch((error) => halt.abort(error))));
  halt.signal.throwIfAborted();
  return due.length;
}
