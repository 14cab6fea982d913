/** The options that every long call has, and the checks that all options go through. */
import { OptionError } from "../geometry/errors.ts";
import type { Control } from "../geometry/progress.ts";

export interface ThreadOptions extends Control {
  /** Default: every core. The result does not depend on it. */
  threads?: number;
}

export function inRange(
  name: string,
  value: number,
  least: number,
  most: number,
  kind: "number" | "whole number",
): number {
  if (typeof value === "number" && value >= least && value <= most && (kind === "number" || Number.isInteger(value))) {
    return value;
  }
  throw new OptionError(`${name} must be a ${kind} from ${least} to ${most}, not ${value}`);
}

/** A misspelt option would otherwise be ignored without a word. */
export function checkNames(options: object, known: readonly string[], prefix: string = ""): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown) throw new OptionError(`unknown option ${prefix}${unknown}; the options are ${known.join(", ")}`);
}

export const CONTROL_NAMES = ["onProgress", "signal"];
export const THREAD_NAMES = ["threads", ...CONTROL_NAMES];

export function threadsOf({ threads = Math.min(navigator.hardwareConcurrency, 256) }: ThreadOptions): number {
  return inRange("threads", threads, 1, 256, "whole number");
}

export function seedOf({ seed = 1 }: { seed?: number }): number {
  return inRange("seed", seed, 0, 2 ** 32 - 1, "whole number");
}

export function checkSwitches(switches: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(switches)) {
    if (typeof value !== "boolean") throw new OptionError(`${name} must be true or false, not ${value}`);
  }
}
