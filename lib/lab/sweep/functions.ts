/**
 * Options that are functions, such as `energyTerm`. They run in the caller's process, so they may use its variables,
 * which their text does not show. But a build is determined by the answers that it gets. So a cached run keeps every
 * call, and is reused only if the functions answer all of them as before.
 */
import { fromBytes, toBytes } from "../running/plain_data.ts";

export type Functions = Record<string, (argument: unknown) => unknown>;

export interface RecordedCall {
  name: string;
  argument: Uint8Array;
  value: unknown;
}

/** A run whose arguments take more room is built anew each time. */
const MOST_BYTES = 100e6;

export class Recorder {
  /** Nothing once they have outgrown the limit. */
  calls?: RecordedCall[] = [];
  private bytes = 0;

  constructor(private readonly functions: Functions) {}

  readonly call = (name: string, given: unknown): unknown => {
    const argument = toBytes(given), value = this.functions[name](given);
    this.bytes += argument.length;
    if (this.bytes > MOST_BYTES) this.calls = undefined;
    this.calls?.push({ name, argument, value });
    return value;
  };
}

export function answersAlike(functions: Functions, calls: readonly RecordedCall[]): boolean {
  try {
    return calls.every(({ name, argument, value }) => Object.is(functions[name](fromBytes(argument)), value));
  } catch {
    // The run is made again, and records the error.
    return false;
  }
}
