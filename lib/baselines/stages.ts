import { type Stage, stageRunner } from "../base/progress.ts";
import { checked, optionsOf, SEED, THREADS, whole } from "../base/schema.ts";
import type { MethodOptions } from "./method.ts";

const OPTIONS = optionsOf({ seed: SEED, budget: whole(1, 100_000), ...THREADS });

/** One run of a method: its checked options, and the times and warnings that it gathers. */
export class Stages {
  readonly seed: number;
  readonly run: Stage;

  constructor(
    readonly options: MethodOptions = {},
    readonly seconds: Record<string, number> = {},
    readonly warnings: string[] = [],
  ) {
    this.seed = checked(OPTIONS, options).seed ?? 1;
    this.run = stageRunner(options, seconds);
  }

  /** For work that may be thrown away: its time counts, but its warnings stay its own. */
  branch(seed: number = this.seed): Stages {
    return new Stages({ ...this.options, seed }, this.seconds, [...this.warnings]);
  }
}
