/**
 * Deno's kernel goes on with the queued cells after one has failed, and has no event for that. So this watches two things
 * that the kernel does after a cell. `cli/notebook_e2e.ts` shows whether a new Deno still does them.
 */
import { inKernel } from "../../view/notebook/kernel.ts";

interface Internals {
  jupyter: { broadcastResult(count: number, result: unknown): Promise<void> };
}

let failures = 0, isWatching = false;
const waiting: (() => Promise<void>)[] = [];

/** To report what a cell threw, the kernel tests `instanceof Error` on the second line of a script that has no caller. */
function watchThrows(): void {
  const isInstance = Function.prototype[Symbol.hasInstance];
  Object.defineProperty(Error, Symbol.hasInstance, {
    value(this: unknown, thrown: unknown): boolean {
      if (this === Error && /^.*\n.*\n +at <anonymous>:2:\d+$/.test(new Error().stack ?? "")) failures++;
      return isInstance.call(this, thrown);
    },
  });
}

/** A cell that cannot be parsed throws nothing, but leaves a gap in the numbers of the cells that ended well. */
function watchNumbers(): void {
  const deno = Deno as unknown as { internal: symbol } & Record<symbol, Internals>;
  const { jupyter } = deno[deno.internal], { broadcastResult } = jupyter;
  let last = Infinity, failuresThen = failures;
  jupyter.broadcastResult = async (count, result): Promise<void> => {
    failures = Math.max(failures, failuresThen + count - last - 1);
    last = count;
    failuresThen = failures;
    for (const work of waiting.splice(0)) await work().catch((error) => console.error(String(error)));
    await broadcastResult(count, result);
  };
}

/** How many cells have failed or been stopped since the first call. Outside a kernel, an error ends the program. */
export function failedCells(): number {
  if (!isWatching && inKernel()) {
    isWatching = true;
    watchThrows();
    watchNumbers();
  }
  return failures;
}

/** A gap just before the running cell shows only when that cell ends. In a kernel, `work` waits until then. */
export async function whenCounted(work: () => Promise<void>): Promise<void> {
  if (isWatching) waiting.push(work);
  else await work();
}
