import { type Stage, stageRunner } from "../base/progress.ts";
import { checked, optionsOf, SEED, THREADS } from "../base/schema.ts";
import type { MethodOptions } from "./method.ts";

/** One run of a method: its checked options, and the times and warnings that it gathers. */
export class Stages {
  readonly seed: number;
  readonly seconds: Record<string, number> = {};
  readonly warnings: string[] = [];
  readonly run: Stage;

  constructor(readonly options: MethodOptions = {}) {
    this.seed = checked(optionsOf({ seed: SEED, ...THREADS }), options).seed ?? 1;
    this.run = stageRunner(options, this.seconds);
  }
}
