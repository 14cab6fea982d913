import { checkNames, seedOf, THREAD_NAMES, threadsOf } from "../diagram/call_options.ts";
import { type Checkpoint, checkpointFor } from "../geometry/progress.ts";
import type { MethodOptions } from "./method.ts";

/** One run of a method: its checked options, and the times and warnings that it gathers. */
export class Stages {
  readonly seed: number;
  readonly seconds: Record<string, number> = {};
  readonly warnings: string[] = [];

  constructor(readonly options: MethodOptions = {}) {
    checkNames(options, ["seed", ...THREAD_NAMES]);
    threadsOf(options);
    this.seed = seedOf({ seed: options.seed });
  }

  async run<T>(name: string, work: (checkpoint: Checkpoint) => T | Promise<T>): Promise<T> {
    const start = performance.now(), checkpoint = checkpointFor(name, this.options);
    await checkpoint(0);
    const result = await work(checkpoint);
    await checkpoint(1);
    this.seconds[name] = (this.seconds[name] ?? 0) + (performance.now() - start) / 1000;
    return result;
  }
}
