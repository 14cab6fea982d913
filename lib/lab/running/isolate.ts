/** Running a task so that its crash or hang ends that task alone. */
import { Buffer } from "node:buffer";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { printable } from "../../io/encoding.ts";
import { readIfPresent } from "../../io/files.ts";
import { PROJECT } from "../places.ts";
import { fromBytes, toBytes } from "./plain_data.ts";
import { type Call, framed, LENGTH_BYTES, type Reply } from "./task_process.ts";

export interface Limits {
  /** In seconds. */
  timeout: number;
  signal?: AbortSignal;
}

/** A task's answer, or why it has none. */
export interface Ending<Answer> {
  answer?: Answer;
  failure?: string;
  /** Its time ran out. */
  overdue?: boolean;
}

/** What a process gets for a fault of its own. Any other signal was sent: by a person, a scheduler, or a lack of memory. */
const FAULTS = ["SIGSEGV", "SIGBUS", "SIGILL", "SIGTRAP", "SIGABRT", "SIGFPE"];
/** The status of a Windows process that Ctrl-C or a closed console ended. */
const CONTROL_C_EXIT = 0xc000013a | 0;

/** Whether the task was killed from outside, which says nothing about it. Such a failure is never cached. */
export function isInterruption(failure: string = ""): boolean {
  const [, signal, status] = failure.match(/^its process ended with (?:(SIG\w+)|status (-?\d+))/) ?? [];
  return signal ? !FAULTS.includes(signal) : Number(status) === CONTROL_C_EXIT;
}

/** Gives `work` a signal that aborts when the run is cancelled or the time is up. */
export async function limited<Answer>(
  { timeout, signal }: Limits,
  work: (stop: AbortSignal) => Promise<Ending<Answer>>,
): Promise<Ending<Answer>> {
  signal?.throwIfAborted();
  const clock = new AbortController(), timer = setTimeout(() => clock.abort(), 1000 * timeout);
  try {
    const ending = await work(AbortSignal.any(signal ? [signal, clock.signal] : [clock.signal]));
    signal?.throwIfAborted();
    return clock.signal.aborted ? { failure: `no result within ${timeout} s`, overdue: true } : ending;
  } finally {
    clearTimeout(timer);
  }
}

function replyTo([name, argument]: Parameters<Call>, onCall: Call): Uint8Array {
  try {
    return framed({ value: onCall(name, argument) } satisfies Reply);
  } catch (error) {
    return framed({ error: String(error) } satisfies Reply);
  }
}

/** The child waits for each reply, so its output never holds more than one call. */
async function answerCalls(child: Deno.ChildProcess, onCall: Call): Promise<void> {
  const writer = child.stdin.getWriter();
  let pending = Buffer.alloc(0);
  for await (const chunk of child.stdout) {
    pending = Buffer.concat([pending, chunk]);
    if (pending.length < LENGTH_BYTES || pending.length < LENGTH_BYTES + pending.readUInt32BE()) continue;
    const reply = replyTo(fromBytes(pending.subarray(LENGTH_BYTES)), onCall);
    pending = Buffer.alloc(0);
    // A child that has died takes no reply, and its status says why.
    await writer.write(reply).catch(() => {});
  }
  await writer.close().catch(() => {});
}

/** Ctrl-C and Jupyter's Stop reach the child too, so it may have just died, and Deno then throws. */
function killIfAlive(child: Deno.ChildProcess): void {
  try {
    child.kill("SIGKILL");
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof Deno.errors.NotFound)) throw error;
  }
}

function deathOf({ code, signal }: Deno.CommandStatus, errors: string): Ending<never> {
  const cause = errors.match(/^(?:error:|# Fatal).*/m);
  return { failure: `its process ended with ${signal ?? `status ${code}`}${cause ? `: ${cause[0]}` : ""}` };
}

/**
 * Runs `script`, which calls `serveTask`. The task and its ending go through files, since a method may print what it
 * likes. With `onCall` the child can call back, and must then print nothing.
 */
export async function runInProcess<Answer>(
  script: URL,
  task: unknown,
  limits: Limits,
  onCall?: Call,
): Promise<Ending<Answer>> {
  const scratch = await Deno.makeTempDir({ prefix: "msd-task-" });
  const [taskFile, endingFile] = ["task", "ending"].map((name) => join(scratch, name)),
    pipe = onCall ? "piped" : "null";
  try {
    await Deno.writeFile(taskFile, toBytes(task));
    return await limited(limits, async (stop) => {
      const child = new Deno.Command(Deno.execPath(), {
        args: ["run", "-q", "-A", "--config", join(PROJECT, "deno.json"), fileURLToPath(script), taskFile, endingFile],
        env: { NO_COLOR: "1" },
        stdin: pipe,
        stdout: pipe,
        stderr: "piped",
      }).spawn();
      const kill = (): void => killIfAlive(child);
      stop.addEventListener("abort", kill);
      const [status, errors] = await Promise.all([
        child.status.finally(() => stop.removeEventListener("abort", kill)),
        new Response(child.stderr).text(),
        onCall && answerCalls(child, onCall),
      ]);
      const written = status.success ? await readIfPresent(endingFile) : undefined;
      return written ? fromBytes<Ending<Answer>>(written) : deathOf(status, errors);
    });
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
}

/** Rows are published, so a failure or warning names its `paths`, and msd's own, without this machine's folders. */
export function publishable(text: unknown, paths: readonly string[]): string | undefined {
  if (!text) return undefined;
  const folders = [...paths.map((path) => dirname(path)), PROJECT, tmpdir()].filter((folder) => folder !== sep);
  const longestFirst = folders.sort((a, b) => b.length - a.length);
  const bare = longestFirst.reduce((rest, folder) => rest.replaceAll(folder + sep, ""), String(text));
  return printable(bare.replaceAll("file://", ""), 1000);
}
