import { setImmediate } from "node:timers";

/** How far a stage has come. */
export interface Progress {
  /** `medial`, `search`, `fit`, `refine`, `reconstruct` … */
  stage: string;
  /** From 0 to 1 within the stage; an estimate where the amount of work is not known ahead. */
  fraction: number;
}

/** Options of every long call. */
export interface Control {
  /** Called as the work goes on. */
  onProgress?: (progress: Progress) => void;
  /** Cancels the work: the call rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Long loops await this: it reports progress, lets events through now and then, and throws once cancelled. */
export type Checkpoint = (fraction: number) => Promise<void>;

/** Lets events through. A timer would wait 3 ms. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

const MILLISECONDS_BETWEEN_PAUSES = 50;

export function checkpointFor(stage: string, { onProgress, signal }: Control = {}): Checkpoint {
  let pausedAt = performance.now();
  return async (fraction): Promise<void> => {
    onProgress?.({ stage, fraction });
    if (performance.now() - pausedAt > MILLISECONDS_BETWEEN_PAUSES) {
      await nextTurn();
      pausedAt = performance.now();
    }
    signal?.throwIfAborted();
  };
}

/** The checkpoint for a part of the work, which lies between two fractions of the whole. */
export const during = (checkpoint: Checkpoint, from: number, to: number): Checkpoint => (done) =>
  checkpoint(from + done * (to - from));

export type Stage = <T>(name: string, work: (checkpoint: Checkpoint) => T | Promise<T>) => Promise<T>;

/** Returns a function that runs a stage with its progress reported, and adds its time to `seconds`. */
export function stageRunner(control: Control, seconds: Record<string, number>): Stage {
  return async <T>(name: string, work: (checkpoint: Checkpoint) => T | Promise<T>): Promise<T> => {
    const start = performance.now(), checkpoint = checkpointFor(name, control);
    await checkpoint(0);
    const result = await work(checkpoint);
    await checkpoint(1);
    seconds[name] = (seconds[name] ?? 0) + (performance.now() - start) / 1000;
    return result;
  };
}
