/** The side of a process that `Processes` starts. */
import { InputError } from "../../base/errors.ts";
import { viewOf } from "../../io/encoding.ts";
import type { Ending } from "./isolate.ts";
import { fromBytes, toBytes } from "./plain_data.ts";

/** Calls a function of the process that started this one, and waits for its value. */
export type Call = (name: string, argument: unknown) => unknown;

export type Reply = { value: unknown } | { error: string };

/** A task's ending, and whether its process must be replaced. */
export type Served<Answer> = Ending<Answer> & { isSpent: boolean };

/** A task may print what it likes, so a line for the caller starts with this. Alone, it says that the task has ended. */
export const MARK = "\0msd\0";

/** A heap that one large shape has grown may never shrink, so a process that holds more is replaced. */
const MOST_IDLE_BYTES = 1e9;

/** A message to the process starts with its length, in so many bytes. */
const LENGTH_BYTES = 4;

export function framed(message: unknown): Uint8Array {
  const bytes = toBytes(message), frame = new Uint8Array(LENGTH_BYTES + bytes.length);
  viewOf(frame).setUint32(0, bytes.length);
  frame.set(bytes, LENGTH_BYTES);
  return frame;
}

function receive(length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length;) {
    const count = Deno.stdin.readSync(bytes.subarray(at));
    // The caller is gone, so nobody wants the result.
    if (count === null) Deno.exit(1);
    at += count;
  }
  return bytes;
}

const nextMessage = <T>(): T => fromBytes<T>(receive(viewOf(receive(LENGTH_BYTES)).getUint32(0)));

function say(text: string): void {
  const line = new TextEncoder().encode(`\n${MARK}${text}\n`);
  for (let at = 0; at < line.length;) at += Deno.stdout.writeSync(line.subarray(at));
}

const call: Call = (name, argument) => {
  say(toBytes([name, argument]).toBase64());
  const reply = nextMessage<Reply>();
  if ("error" in reply) throw new Error(`${name} threw ${reply.error}`);
  return reply.value;
};

/**
 * `maxRSS` should be in kibibytes, but Deno 2.9 gives bytes on macOS. The peak is no less than what is in use now,
 * which tells the two apart, and still will once Deno is corrected.
 */
export const peakBytes = (maxRss: number, bytesNow: number): number => maxRss > bytesNow / 2 ? maxRss : 1024 * maxRss;

/**
 * The most that this process has held, in megabytes; on Linux, since its task began. There `maxRSS` would start from the
 * peak of the process that started this one.
 */
export function peakMemory(): number {
  const bytes = Deno.build.os === "linux"
    ? 1024 * Number(Deno.readTextFileSync("/proc/self/status").match(/^VmHWM:\s*(\d+)/m)![1])
    : peakBytes(process.resourceUsage().maxRSS, Deno.memoryUsage().rss);
  return Math.round(bytes / 1e6);
}

/** Performs task after task, and leaves each one's answer or error in a file. */
export async function serveTasks<Task, Answer>(perform: (task: Task, call: Call) => Promise<Answer>): Promise<never> {
  while (true) {
    const task = nextMessage<Task>();
    // This resets the peak of memory, where the system allows it.
    if (Deno.build.os === "linux") await Deno.writeTextFile("/proc/self/clear_refs", "5").catch(() => {});
    const served: Served<Answer> = await perform(task, call).then(
      (answer) => ({ answer, isSpent: false }),
      // Any error but a refusal may have left a library in a broken state.
      (error) => ({ failure: String(error), isSpent: !(error instanceof InputError) }),
    );
    served.isSpent ||= Deno.memoryUsage().rss > MOST_IDLE_BYTES;
    await Deno.writeFile(Deno.args[0], toBytes(served));
    say("");
  }
}
