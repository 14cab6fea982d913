import { checkNames, seedOf, THREAD_NAMES, threadsOf } from "../base/call_options.ts";
import { type Stage, stageRunner } from "../base/progress.ts";
import type { MethodOptions } from "./method.ts";

/** One run of a method: its checked options, and the times and warnings that it gathers. */
export class Stages {
  readonly seed: number;
  readonly seconds: Record<string, number> = {};
  readonly warnings: string[] = [];
  readonly run: Stage;

  constructor(readonly options: MethodOptions = {}) {
    checkNames(options, ["seed", ...THREAD_NAMES]);
    threadsOf(options);
    this.seed = seedOf({ seed: options.seed });
    this.run = stageRunner(options, this.seconds);
  }
}
