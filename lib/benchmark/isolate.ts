/** Running a row so that its crash or hang ends that row alone. */
import { join } from "node:path";
import type { Method } from "../baselines/method.ts";
import { measureMethod } from "./measure_method.ts";
import { PROJECT, readIfPresent } from "./places.ts";
import type { Inputs, Outcome, Task } from "./task.ts";

export interface Limits {
  /** In seconds. */
  timeout: number;
  signal?: AbortSignal;
}

const failed = (failure: string): Outcome => ({ findings: { failure } });
const overdue = (timeout: number): Outcome => failed(`no result within ${timeout} s`);

/** Gives `work` a signal that aborts when the run is cancelled or the time is up. */
async function limited({ timeout, signal }: Limits, work: (stop: AbortSignal) => Promise<Outcome>): Promise<Outcome> {
  signal?.throwIfAborted();
  const clock = new AbortController(), timer = setTimeout(() => clock.abort(), 1000 * timeout);
  try {
    const outcome = await work(AbortSignal.any(signal ? [signal, clock.signal] : [clock.signal]));
    signal?.throwIfAborted();
    return clock.signal.aborted ? overdue(timeout) : outcome;
  } finally {
    clearTimeout(timer);
  }
}

/** `scratch` is a folder for the task and its outcome, since a method may print what it likes. */
export async function runInProcess(task: Task, scratch: string, limits: Limits): Promise<Outcome> {
  const files = [join(scratch, "task.json"), join(scratch, "outcome.json")];
  await Deno.writeTextFile(files[0], JSON.stringify(task));
  const script = join(import.meta.dirname!, "row_process.ts");
  return await limited(limits, async (stop) => {
    const child = new Deno.Command(Deno.execPath(), {
      args: ["run", "-q", "-A", "--config", join(PROJECT, "deno.json"), script, ...files],
      env: { NO_COLOR: "1" },
      stdin: "null",
      stdout: "null",
      stderr: "piped",
    }).spawn();
    const kill = (): void => child.kill("SIGKILL");
    stop.addEventListener("abort", kill);
    const { success, code, signal, stderr } = await child.output().finally(() =>
      stop.removeEventListener("abort", kill)
    );
    const written = success ? await readIfPresent(files[1]) : undefined;
    if (written) return JSON.parse(new TextDecoder().decode(written));
    const cause = new TextDecoder().decode(stderr).match(/^(?:error:|# Fatal).*/m);
    return {
      ...failed(`its process ended with ${signal ?? `status ${code}`}${cause ? `: ${cause[0]}` : ""}`),
      interrupted: signal === "SIGINT" || signal === "SIGTERM",
    };
  });
}

/** For a method that is an object, which cannot be sent to a process. Only a hang that yields can be given up. */
export function runHere(method: Method, inputs: Inputs, limits: Limits): Promise<Outcome> {
  return limited(limits, (stop) =>
    new Promise((resolve) => {
      stop.addEventListener("abort", () => resolve(overdue(limits.timeout)));
      measureMethod(method, inputs, stop).then(
        (findings) => resolve({ findings }),
        (error) => resolve(failed(String(error))),
      );
    }));
}
