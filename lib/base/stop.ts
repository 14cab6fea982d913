/**
 * Stop, for work that never lets an event through. A signal's listener cannot run during such work, so in a notebook
 * another thread listens, and raises a flag that long loops look at. Like the signal, the flag is the whole process's.
 */
let flag: Int32Array | undefined;

class Stop extends DOMException {}

export const stopped = (message: string = "stopped"): DOMException => new Stop(message, "AbortError");

/** Whether it comes from `stopped`, and not from a signal of the caller's own. */
export const isStop = (error: unknown): error is DOMException => error instanceof Stop;

/** From now on `heedStop` throws while the first number of `shared` is not 0. */
export function watchStop(shared: Int32Array): void {
  flag = shared;
}

/** Throws if Stop has been pressed. It is cheap enough to call for each point or triangle. */
export function heedStop(): void {
  if (flag !== undefined && Atomics.load(flag, 0) !== 0) throw stopped();
}
