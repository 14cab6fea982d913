/** A batch's table of its inputs. */
import { join } from "node:path";
import { FileError } from "../../base/errors.ts";
import { headOf } from "../../io/encoding.ts";
import { labelOf, readIfPresent } from "../../io/files.ts";
import { checkResults, writeResults } from "../../output/results_folder.ts";
import { csvOfRows } from "../../view/plots/rows.ts";
import { type Part, shardFile } from "../running/shards.ts";
import type { Figures } from "./batch_process.ts";

export const INDEX = "index.csv";

/** A row of `index.csv`. The results of an input are in the folder named `shape`. */
export type BatchRow = Figures & { shape: string; status: "ok" | "failed"; input: string };

/** Many data sets have an `index.csv` of their own, so its name alone does not make it a result. */
export async function checkIndex(folder: string, part?: Part): Promise<void> {
  await checkResults(folder, "batch", [part ? shardFile(part) : INDEX]);
  const path = join(folder, INDEX), present = await readIfPresent(path);
  if (!present || headOf(present, 100).startsWith("shape,status,input,")) return;
  throw new FileError(`${labelOf(path)}: the file there is no result of msd batch; move it, or choose another folder`);
}

export async function writeIndex(folder: string, rows: readonly BatchRow[]): Promise<void> {
  await checkIndex(folder);
  // `failure` comes last, whichever row has it first.
  const columns = new Set(rows.flatMap(Object.keys).filter((column) => column !== "failure")).add("failure");
  const blank = Object.fromEntries([...columns].map((column) => [column, undefined]));
  await writeResults(folder, "batch", { [INDEX]: csvOfRows(rows.map((row) => ({ ...blank, ...row }))) });
}
