/** The options that every long call has, and the checks that all options go through. */
import { OptionError } from "./errors.ts";
import type { Control } from "./progress.ts";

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

/** Gives a copy. The bound keeps the squares of squared distances finite. */
export function checkPoint(name: string, point: unknown): [number, number, number] {
  const isCoordinate = (x: unknown): boolean => typeof x === "number" && Math.abs(x) <= 1e32;
  if (Array.isArray(point) && point.length === 3 && [...point].every(isCoordinate)) {
    return [point[0], point[1], point[2]];
  }
  throw new OptionError(`${name} must be three finite numbers`);
}

/** Checks that a value, as from JSON, is an object with no fields but the `known`. */
export function checkFields<T>(
  name: string,
  value: T,
  known: readonly string[],
  prefix: string = "",
): T & Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new OptionError(`${name} must be an object with the fields ${known.join(", ")}`);
  }
  checkNames(value, known, prefix);
  return value as T & Record<string, unknown>;
}
