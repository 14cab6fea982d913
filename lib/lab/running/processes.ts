/** Processes that stay warm between tasks, while a crash or a hang ends its own task alone. */
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { PROJECT } from "../places.ts";
import { type Ending, limited, type Limits } from "./isolate.ts";
import { fromBytes } from "./plain_data.ts";
import { type Call, framed, MARK, type Reply, type Served } from "./task_process.ts";

function replyTo([name, argument]: Parameters<Call>, onCall?: Call): Uint8Array {
  try {
    return framed({ value: onCall!(name, argument) } satisfies Reply);
  } catch (error) {
    return framed({ error: String(error) } satisfies Reply);
  }
}

const linesOf = (stream: ReadableStream): AsyncIterableIterator<string> =>
  createInterface({ input: Readable.fromWeb(stream as never) })[Symbol.asyncIterator]();

/** One process, which does one task at a time. */
class Child {
  isSound = true;
  private readonly scratch = Deno.makeTempDirSync({ prefix: "msd-task-" });
  private readonly endingFile = join(this.scratch, "ending");
  private readonly process: Deno.ChildProcess;
  private readonly input: WritableStreamDefaultWriter<Uint8Array>;
  private readonly output: AsyncIterator<string>;
  /** Says how the process ended, once it has. */
  private readonly death: Promise<string>;

  constructor(script: URL) {
    this.process = new Deno.Command(Deno.execPath(), {
      args: ["run", "-q", "-A", "--config", join(PROJECT, "deno.json"), fileURLToPath(script), this.endingFile],
      env: { NO_COLOR: "1" },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    this.input = this.process.stdin.getWriter();
    this.output = linesOf(this.process.stdout);
    this.death = this.watch();
  }

  private async watch(): Promise<string> {
    let cause = "";
    for await (const line of linesOf(this.process.stderr)) if (/^(error:|# Fatal)/.test(line)) cause ||= `: ${line}`;
    const { code, signal } = await this.process.status;
    this.isSound = false;
    return `its process ended with ${signal ?? `status ${code}`}${cause}`;
  }

  /** A process that has died takes no message, and its status says why. */
  private send(frame: Uint8Array): Promise<void> {
    return this.input.write(frame).catch(() => {});
  }

  async run<Answer>(task: unknown, onCall?: Call): Promise<Ending<Answer>> {
    await this.send(framed(task));
    while (true) {
      const { done, value: line } = await this.output.next();
      if (done) return { failure: await this.death };
      if (line === MARK) break;
      if (!line.startsWith(MARK)) continue;
      await this.send(replyTo(fromBytes(Uint8Array.fromBase64(line.slice(MARK.length))), onCall));
    }
    const { isSpent, ...ending } = fromBytes<Served<Answer>>(await Deno.readFile(this.endingFile));
    if (isSpent) this.isSound = false;
    return ending;
  }

  /** Ctrl-C and Jupyter's Stop reach the process too, so it may have just died, and Deno then throws. */
  readonly kill = (): void => {
    this.isSound = false;
    try {
      this.process.kill("SIGKILL");
    } catch (error) {
      if (!(error instanceof TypeError || error instanceof Deno.errors.NotFound)) throw error;
    }
  };

  async close(): Promise<void> {
    this.kill();
    await Promise.all([this.death, this.input.close().catch(() => {})]);
    while (!(await this.output.next()).done);
    await Deno.remove(this.scratch, { recursive: true });
  }
}

/** Runs tasks in `script`, which calls `serveTasks`. It starts a process only when none is idle. */
export class Processes implements AsyncDisposable {
  private readonly idle: Child[] = [];

  constructor(private readonly script: URL) {}

  /** With `onCall` the task can call back. */
  run<Answer>(task: unknown, limits: Limits, onCall?: Call): Promise<Ending<Answer>> {
    return limited(limits, async (stop) => {
      const child = this.idle.pop() ?? new Child(this.script);
      stop.addEventListener("abort", child.kill);
      try {
        return await child.run<Answer>(task, onCall);
      } finally {
        stop.removeEventListener("abort", child.kill);
        if (child.isSound) this.idle.push(child);
        else await child.close();
      }
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.idle.splice(0).map((child) => child.close()));
  }
}
