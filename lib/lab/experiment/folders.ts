/** Where experiments write. Every command loads this, so it imports no trial: a trial hashes its sources on loading. */
import { join } from "node:path";
import { OptionError } from "../../base/errors.ts";
import { labelOf } from "../../io/files.ts";
import { checkResults } from "../../output/results_folder.ts";
import { isWithin, PROJECT, workFolder } from "../places.ts";
import { readRecord, type RunRecord } from "./record.ts";

/** The folder that holds a folder for each experiment, unless a run is told otherwise. */
export const resultsIn = (home: string, quick: boolean): string =>
  quick ? join(home, "out", "quick") : join(home, "results");

/** Throws unless a run may write here. Returns the record of the run before. */
export async function checkFolder(out: string, quick: boolean): Promise<RunRecord | undefined> {
  const before = await readRecord(out);
  if (
    quick && ([PROJECT, workFolder()].some((home) => isWithin(out, resultsIn(home, false))) || before?.quick === false)
  ) {
    throw new OptionError(`${labelOf(out)}: a quick run never replaces full results; choose another folder`);
  }
  await checkResults(out, "experiment");
  return before;
}
