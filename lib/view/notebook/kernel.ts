import { stopped, watchStop } from "../../base/stop.ts";
import { present } from "./cell_value.ts";
import { haltQueue, heedHalt, watchCells } from "./cells.ts";

export function inKernel(): boolean {
  try {
    return typeof Deno.jupyter.display === "function";
  } catch {
    // Outside the kernel, merely reading `Deno.jupyter` throws.
    return false;
  }
}

/** `MSD_STILLS=1` keeps live views out of a notebook that is to be saved. */
export const stillsOnly = (): boolean => Deno.env.get("MSD_STILLS") === "1";

/** The calls that are running in the kernel. */
const running = new Set<AbortController>();

/**
 * Jupyter's Stop button sends SIGINT, which ends a kernel that does not listen. The listeners stay for good, because a
 * Stop that falls between two calls of a loop would otherwise cost the user every variable.
 */
function listenForStop(): void {
  Deno.addSignalListener("SIGINT", () => {
    haltQueue();
    for (const call of running) call.abort(stopped());
  });
  const flag = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const worker = new Worker(new URL("./stop_worker.ts", import.meta.url), { type: "module" });
  // Once this thread handles events again, the work that the flag was to stop has ended, or has been aborted.
  worker.onmessage = (): void => {
    haltQueue();
    Atomics.store(flag, 0, 0);
  };
  worker.postMessage(flag);
  watchStop(flag);
}

if (inKernel()) {
  listenForStop();
  watchCells(async (value, print) => {
    const shown = present(value);
    await print(shown);
    if (shown !== value) await letLeave(0);
  });
}

/** Gives `work` a signal that aborts when `signal` does, or in a notebook when Stop is pressed. See also `heedHalt`. */
export async function stoppable<Result>(
  work: (signal?: AbortSignal) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  if (!inKernel()) return await work(signal);
  const call = new AbortController();
  running.add(call);
  try {
    // A Stop that came during code that never yields is heard only now.
    await new Promise((resolve) => setTimeout(resolve));
    call.signal.throwIfAborted();
    heedHalt();
    const result = await work(signal ? AbortSignal.any([signal, call.signal]) : call.signal);
    call.signal.throwIfAborted();
    return result;
  } finally {
    running.delete(call);
  }
}

/** Milliseconds for an output to leave a busy kernel, and as many again for each megabyte. */
const LEAVING = 50;

/** The kernel can report idle before an output has left, and nbconvert then drops the output. */
const letLeave = (megabytes: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, LEAVING * (1 + megabytes)));

export type Bundle = Record<string, string>;

/** Sends one output to the notebook. Outside a Jupyter kernel it prints the text, and does not make the bundle. */
export async function emit(text: string, bundle: () => Bundle | Promise<Bundle>): Promise<void> {
  if (!inKernel()) return console.log(text);
  await stoppable(async () => {
    const output = await bundle();
    await Deno.jupyter.display(output, { raw: true });
    await letLeave(Object.values(output).reduce((sum, { length }) => sum + length, 0) / 1e6);
  });
}
