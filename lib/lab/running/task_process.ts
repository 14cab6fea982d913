/** The side of a process that `runInProcess` starts. */
import { viewOf } from "../../io/encoding.ts";
import { fromBytes, toBytes } from "./plain_data.ts";

/** Calls a function of the process that started this one, and waits for its value. */
export type Call = (name: string, argument: unknown) => unknown;

export type Reply = { value: unknown } | { error: string };

/** A message on a pipe starts with its length, in so many bytes. */
export const LENGTH_BYTES = 4;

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

const call: Call = (name, argument) => {
  const frame = framed([name, argument]);
  for (let at = 0; at < frame.length;) at += Deno.stdout.writeSync(frame.subarray(at));
  const reply = fromBytes<Reply>(receive(viewOf(receive(LENGTH_BYTES)).getUint32(0)));
  if ("error" in reply) throw new Error(`${name} threw ${reply.error}`);
  return reply.value;
};

/**
 * `maxRSS` should be in kibibytes, but Deno 2.9 gives bytes on macOS. The peak is no less than what is in use now,
 * which tells the two apart, and still will once that is mended.
 */
export const peakBytes = (maxRss: number, bytesNow: number): number => maxRss > bytesNow / 2 ? maxRss : 1024 * maxRss;

/** In megabytes. On Linux, `maxRSS` would start from the peak of the process that started this one. */
export function peakMemory(): number {
  const bytes = Deno.build.os === "linux"
    ? 1024 * Number(Deno.readTextFileSync("/proc/self/status").match(/^VmHWM:\s*(\d+)/m)![1])
    : peakBytes(process.resourceUsage().maxRSS, Deno.memoryUsage().rss);
  return Math.round(bytes / 1e6);
}

/** Performs this process's task, leaves its answer or its error, and exits. */
export async function serveTask<Task, Answer>(perform: (task: Task, call: Call) => Promise<Answer>): Promise<never> {
  const [taskFile, endingFile] = Deno.args;
  const ending = await perform(fromBytes(await Deno.readFile(taskFile)), call)
    .then((answer) => ({ answer }), (error) => ({ failure: String(error) }));
  await Deno.writeFile(endingFile, toBytes(ending));
  // The task may have left workers or timers behind.
  Deno.exit(0);
}
