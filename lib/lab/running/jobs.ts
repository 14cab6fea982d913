/** Many runs at once, under one bar. */
import { threadsOf } from "../../base/call_options.ts";
import type { Control } from "../../base/progress.ts";
import { callback, number, oneOf, THREADS, whole } from "../../base/schema.ts";
import { type Counted, countOf } from "../../view/notebook/text_bar.ts";

export interface JobControl extends Control {
  /** Called with a line about each finished run. */
  onNote?: (kind: string, line: string) => void;
}

/** The options that a sweep and a batch share. */
export interface JobOptions extends Control {
  /** How many builds run at once. Default: one for each core, or fewer with `threads`. */
  jobs?: number;
  /** Threads of each build. Default: the cores, shared among the jobs. */
  threads?: number;
  /** The seconds after which a build has failed. Default 3600. */
  timeout?: number;
  /** Builds these again even if they are cached. */
  again?: "failed" | "all";
  /** `I/N` builds only every N-th run from the I-th on. `msd merge` joins the parts. */
  shard?: string;
}

const MILLISECONDS_BETWEEN_REPORTS = 500;

/** The options that sweeps, batches and the benchmark all check. */
export const JOB_FIELDS = {
  jobs: whole(1, 256),
  timeout: number(0.001, 1e6),
  again: oneOf(["failed", "all"]),
  onNote: callback(),
  ...THREADS,
};

/** The cores, shared among the jobs. */
export const threadsFor = (jobs: number): number => Math.max(1, Math.floor(threadsOf({}) / Math.max(1, jobs)));

/** One for each core, or fewer if each is to have several `threads`. */
export const defaultJobs = (threads: number = 1): number => Math.ceil(threadsOf({}) / threadsOf({ threads }));

/** The runs that are left take as long as those that are done, less what the running ones have had. */
export function secondsLeft(finished: number[], running: number[], waiting: number, jobs: number): number | undefined {
  if (finished.length === 0) return undefined;
  const usual = finished.reduce((sum, seconds) => sum + seconds) / finished.length;
  const rests = running.map((seconds) => Math.max(0, usual - seconds));
  return Math.max(...rests, rests.reduce((sum, rest) => sum + rest, waiting * usual) / jobs);
}

/** Does `work` for each item, `jobs` at a time. It gives a line about its result. */
export async function runJobs<Item>(
  stage: string,
  items: readonly Item[],
  { jobs, onProgress, onNote, signal: cancel }: JobControl & { jobs: number },
  work: (item: Item, signal: AbortSignal) => Promise<string>,
): Promise<void> {
  if (items.length === 0) return;
  const halt = new AbortController(), signal = AbortSignal.any(cancel ? [halt.signal, cancel] : [halt.signal]);
  const queue = items.values(), finished: number[] = [], starts = new Map<Item, number>();
  const since = (start: number): number => (performance.now() - start) / 1000;
  const progress = (): Counted => {
    const done = finished.length, total = items.length, running = [...starts.values()].map(since);
    const left = secondsLeft(finished, running, total - done - running.length, jobs);
    return { stage, fraction: done / total, count: { done, total, secondsLeft: left } };
  };
  const takeTurns = async (): Promise<void> => {
    for (const item of queue) {
      signal.throwIfAborted();
      starts.set(item, performance.now());
      const line = await work(item, signal);
      finished.push(since(starts.get(item)!));
      starts.delete(item);
      onNote?.(`${stage} ${countOf(progress())}`, line);
      onProgress?.(progress());
    }
  };
  onProgress?.(progress());
  const timer = setInterval(() => onProgress?.(progress()), MILLISECONDS_BETWEEN_REPORTS);
  // After an error, every process is ended and waited for before it is passed on.
  await Promise.all(Array.from({ length: jobs }, () => takeTurns().catch((error) => halt.abort(error))));
  clearInterval(timer);
  halt.signal.throwIfAborted();
}
