/** What every call of the public API has in common, between its user and the library. */
import { InputError } from "../../base/errors.ts";
import { withFacts } from "../facts.ts";
import { heedHalt } from "./cells.ts";
import { withProgressBar } from "./progress_bar.ts";
import { inCodeWords } from "./wording.ts";

function forUser<Result>(result: Result): Result {
  const { report, warnings = report?.warnings } = Object(result);
  if (Array.isArray(warnings)) warnings.splice(0, Infinity, ...warnings.map(inCodeWords));
  return withFacts(result);
}

function rethrow(error: unknown): never {
  if (error instanceof InputError) {
    const { message, stack } = error;
    error.message = inCodeWords(message);
    error.stack = stack?.replace(message, () => error.message);
  }
  throw error;
}

/** `call`, with messages worded for code and results that log as a line. It refuses to run behind a failed cell. */
export function publicCall<Args extends unknown[], Result>(call: (...args: Args) => Result): (...args: Args) => Result {
  return (...args): Result => {
    heedHalt();
    try {
      const result = call(...args);
      return result instanceof Promise ? result.then(forUser, rethrow) as Result : forUser(result);
    } catch (error) {
      rethrow(error);
    }
  };
}

/** A public call with a progress bar. Its options are argument `at`. */
export function longCall<Args extends unknown[], Result>(
  call: (...args: Args) => Promise<Result>,
  at: number,
): (...args: Args) => Promise<Result> {
  return publicCall(withProgressBar(call, at));
}
