/** Where experiments write. Every command loads this, so it imports no trial: a trial hashes its sources on loading. */
import { join } from "node:path";
import { FileError, OptionError } from "../base/errors.ts";
import { isWithin, PROJECT, readIfPresent } from "../benchmark/places.ts";
import { labelOf } from "../io/files.ts";
import { checkWritable } from "../output/writable.ts";
import { readRecord, RECORD_FILE } from "./record.ts";

export const RESULTS: string = join(PROJECT, "results");
/** Where quick runs go, unless they are told otherwise. */
export const QUICK_RESULTS: string = join(PROJECT, "out", "quick");

/** Throws unless a run may write here. Returns the files of the run before. */
export async function checkFolder(out: string, quick: boolean): Promise<string[]> {
  const before = await readRecord(out);
  if (quick && (isWithin(out, RESULTS) || before?.quick === false)) {
    throw new OptionError(`${labelOf(out)}: a quick run never replaces full results; choose another folder`);
  }
  if (!before && await readIfPresent(join(out, "README.md"))) {
    throw new FileError(`${labelOf(out)}: it holds a README.md that no experiment wrote; choose another folder`);
  }
  await checkWritable([join(out, RECORD_FILE)]);
  return before?.files ?? [];
}
