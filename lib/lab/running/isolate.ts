/** A task's time limit, the ways in which it can end, and which failures are cached. */
import { tmpdir } from "node:os";
import { dirname, sep } from "node:path";
import { printable } from "../../io/encoding.ts";
import { PROJECT } from "../places.ts";

export interface Limits {
  /** In seconds. */
  timeout: number;
  signal?: AbortSignal;
}

/** A task's answer, or why it has none. */
export interface Ending<Answer> {
  answer?: Answer;
  failure?: string;
  /** Its time ran out. */
  overdue?: boolean;
}

/** What a process gets for a fault of its own. Any other signal was sent: by a person, a scheduler, or a lack of memory. */
const FAULTS = ["SIGSEGV", "SIGBUS", "SIGILL", "SIGTRAP", "SIGABRT", "SIGFPE"];
/** The status of a Windows process that Ctrl-C or a closed console ended. */
const CONTROL_C_EXIT = 0xc000013a | 0;

/** Whether the task was killed from outside, which says nothing about it. Such a failure is never cached. */
export function isInterruption(failure: string = ""): boolean {
  const [, signal, status] = failure.match(/^its process ended with (?:(SIG\w+)|status (-?\d+))/) ?? [];
  return signal ? !FAULTS.includes(signal) : Number(status) === CONTROL_C_EXIT;
}

/** Gives `work` a signal that aborts when the run is cancelled or the time is up. */
export async function limited<Answer>(
  { timeout, signal }: Limits,
  work: (stop: AbortSignal) => Promise<Ending<Answer>>,
): Promise<Ending<Answer>> {
  signal?.throwIfAborted();
  const clock = new AbortController(), timer = setTimeout(() => clock.abort(), 1000 * timeout);
  try {
    const ending = await work(AbortSignal.any(signal ? [signal, clock.signal] : [clock.signal]));
    signal?.throwIfAborted();
    return clock.signal.aborted ? { failure: `no result within ${timeout} s`, overdue: true } : ending;
  } finally {
    clearTimeout(timer);
  }
}

/** Whether a cached failure gets another try. `overdue` is the seconds that were not enough. */
export const isRetried = ({ overdue = Infinity }: { overdue?: number }, timeout: number, again?: string): boolean =>
  again === "failed" || timeout > overdue;

/** Rows are published, so a failure or warning names its `paths`, and msd's own, without this machine's folders. */
export function publishable(text: unknown, paths: readonly string[]): string | undefined {
  if (!text) return undefined;
  const folders = [...paths.map((path) => dirname(path)), PROJECT, tmpdir()].filter((folder) => folder !== sep);
  const longestFirst = folders.sort((a, b) => b.length - a.length);
  const bare = longestFirst.reduce((rest, folder) => rest.replaceAll(folder + sep, ""), String(text));
  return printable(bare.replaceAll("file://", ""), 1000);
}
