/**
 * Options that are functions, such as `energyTerm`. They run in the caller's process, so they may use its variables.
 * Their text does not show those variables, so a cached run keeps some of its calls, and is reused only while the
 * functions still answer them alike.
 */
import { isDeepStrictEqual } from "node:util";

export type Functions = Record<string, (argument: unknown) => unknown>;

export interface Probe {
  name: string;
  argument: unknown;
  value: unknown;
}

/** A run keeps from half as many as this up to all, evenly spread over its calls. */
const MOST_PROBES = 32;

export class Recorder {
  probes: Probe[] = [];
  /** A run that ended for that is not cached: the mending may lie outside the function's text. */
  hasThrown = false;
  private calls = 0;
  private stride = 1;

  constructor(private readonly functions: Functions) {}

  readonly call = (name: string, argument: unknown): unknown => {
    const probed = this.calls++ % this.stride === 0 ? structuredClone(argument) : undefined;
    this.hasThrown = true;
    const value = this.functions[name](argument);
    this.hasThrown = !Number.isFinite(value);
    if (probed) this.probes.push({ name, argument: probed, value });
    if (this.probes.length > MOST_PROBES) {
      this.probes = this.probes.filter((_, i) => i % 2 === 0);
      this.stride *= 2;
    }
    return value;
  };
}

export function answersAlike(functions: Functions, probes: readonly Probe[]): boolean {
  try {
    return probes.every(({ name, argument, value }) => isDeepStrictEqual(functions[name](argument), value));
  } catch {
    // The run is made again, and records the error.
    return false;
  }
}
