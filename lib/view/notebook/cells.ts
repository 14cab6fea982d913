/**
 * Deno's kernel goes on with the queued cells after one has failed, and has no event for a cell's start, end or failure.
 * So this watches three things that the kernel does round a cell. `cli/notebook_e2e.ts` shows whether a new Deno still
 * does them.
 */
import { InputError } from "../../base/errors.ts";
import { heedStop, isStop, stopped } from "../../base/stop.ts";

interface Internals {
  core: { setPromiseHooks(onMade: () => void): void };
  jupyter: { broadcastResult(count: number, result: unknown): Promise<void> };
}

/** Is given a cell's value, and the kernel's own way to print one. */
type Report = (value: unknown, print: (value: unknown) => Promise<void>) => Promise<void>;

/** The queue cannot be read. A queued cell starts some 20 ms after the one before, and no user is as quick as this. */
const QUEUED_MILLISECONDS = 400;

let failures = 0, isWatching = false;
/** Undefined while a cell runs. */
let endedAt: number | undefined;
let wasQueued = false;
/** Why the rest of the queue must not run. */
let halt: string | undefined;
const waiting: (() => Promise<void>)[] = [];

/** Whether the function that asks was called from this place in a script that has no caller. */
const isCalledFrom = (place: RegExp): boolean =>
  place.test(new Error().stack?.match(/^.*\n.*\n.*\n +at <anonymous>:(\d+:\d+)$/)?.[1] ?? "");

/** A cell is an async function, so it makes a promise before its first statement. */
function watchStarts({ core }: Internals): void {
  core.setPromiseHooks(() => {
    if (endedAt === undefined || !isCalledFrom(/^1:1$/)) return;
    wasQueued = performance.now() - endedAt < QUEUED_MILLISECONDS;
    endedAt = undefined;
    if (!wasQueued) halt = undefined;
  });
}

/** The kernel prints the stack alone. Where msd is not at fault, its frames would only bury the message. */
export function dropFrames(error: unknown): void {
  if (!(error instanceof InputError || isStop(error))) return;
  Object.defineProperty(error, "stack", { value: `${error.name}: ${error.message}`, configurable: true });
}

/** To report what a cell threw, the kernel tests `instanceof Error` on the second line of a script. */
function watchThrows(): void {
  const isInstance = Function.prototype[Symbol.hasInstance];
  Object.defineProperty(Error, Symbol.hasInstance, {
    value(this: unknown, thrown: unknown): boolean {
      if (this === Error && isCalledFrom(/^2:/)) {
        failures++;
        halt ??= "not run, since a cell before this one failed";
        endedAt = performance.now();
        dropFrames(thrown);
      }
      return isInstance.call(this, thrown);
    },
  });
}

/** A cell that cannot be parsed throws nothing, but leaves a gap in the numbers of the cells that ended well. */
function watchResults({ jupyter }: Internals, report: Report): void {
  const { broadcastResult } = jupyter;
  let last = Infinity, failuresThen = failures;
  jupyter.broadcastResult = async (count, result): Promise<void> => {
    const unparsed = Math.max(0, count - last - 1 - (failures - failuresThen));
    failures += unparsed;
    last = count;
    failuresThen = failures;
    for (const work of waiting.splice(0)) await work().catch((error) => console.error(String(error)));
    await report(result, (value) => broadcastResult(count, value));
    // After a pause, the user has had time to correct that cell.
    if (unparsed > 0 && wasQueued) halt ??= "not run, since a cell before this one has a syntax error";
    endedAt = performance.now();
  };
}

/** Call this once, in a kernel. */
export function watchCells(report: Report): void {
  const deno = Deno as unknown as { internal: symbol } & Record<symbol, Internals>, internals = deno[deno.internal];
  isWatching = true;
  watchStarts(internals);
  watchThrows();
  watchResults(internals, report);
}

/** Ends the calls of the running cell, and of those queued behind it. */
export function haltQueue(): void {
  halt ??= "not run, since the notebook was stopped";
}

/** Throws in a cell that Jupyter's other kernels would not have run, since its variables may be those of an earlier run. */
export function heedHalt(): void {
  heedStop();
  if (halt !== undefined && endedAt === undefined) throw stopped(halt);
}

/** How many cells have failed or been stopped. Outside a kernel, an error ends the program. */
export const failedCells = (): number => failures;

/** Runs `work` once every earlier failure is counted. In a kernel that is when the running cell ends. */
export async function whenCounted(work: () => Promise<void>): Promise<void> {
  if (isWatching) waiting.push(work);
  else await work();
}
