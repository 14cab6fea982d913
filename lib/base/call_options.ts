/** The options that every long call has. */
import type { Control } from "./progress.ts";
import { checked, optionsOf, THREADS } from "./schema.ts";

export interface ThreadOptions extends Control {
  /** Default: every core. The result does not depend on it. */
  threads?: number;
}

export function threadsOf({ threads = Math.min(navigator.hardwareConcurrency, 256) }: ThreadOptions): number {
  checked(optionsOf(THREADS), { threads });
  return threads;
}
