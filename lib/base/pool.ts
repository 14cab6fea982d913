/** A pool of workers. Each task's result depends on its input alone, whichever thread runs it. */
import { ShapeError } from "./errors.ts";
import { type Checkpoint, checkpointFor, nextTurn } from "./progress.ts";

/** Each task is given its own input, and the data that the pool last shared. */
type Tasks = Record<string, (input: never, shared: never) => unknown>;

/** What a pool can do. */
interface Work<T extends Tasks> {
  /** A module that calls `serve` with these same tasks. */
  worker: URL;
  tasks: T;
  /** Whether its tasks are too long for the caller's thread, which could not be cancelled meanwhile. */
  isUninterruptible?: boolean;
}

type Request = { shared: unknown } | { name: string; input: unknown };
type Reply = "ready" | { output: unknown } | { error: unknown; isShapeError: boolean };

interface Job {
  name: string;
  input: unknown;
  resolve: (output: unknown) => void;
  reject: (error: unknown) => void;
}

async function runTask(tasks: Tasks, name: string, input: unknown, shared: unknown): Promise<unknown> {
  return await tasks[name](input as never, shared as never);
}

/** Answers a pool's requests, in a worker. */
export function serve({ tasks }: { tasks: Tasks }): void {
  const port = self as unknown as { onmessage: (event: { data: Request }) => void; postMessage(reply: Reply): void };
  let shared: unknown;
  port.onmessage = ({ data }): void => {
    if ("shared" in data) {
      shared = data.shared;
      return;
    }
    runTask(tasks, data.name, data.input, shared).then(
      (output) => port.postMessage({ output }),
      (error) => port.postMessage({ error, isShapeError: error instanceof ShapeError }),
    );
  };
  port.postMessage("ready");
}

/** A copy of plain data whose typed arrays all threads see without copying them again. */
function inSharedMemory(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) {
    const bytes = new Uint8Array(new SharedArrayBuffer(value.byteLength));
    bytes.set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return Reflect.construct(value.constructor, [bytes.buffer]);
  }
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, inSharedMemory(part)]));
}

/** A worker starts cold, and compiles all anew. That pays only for this many milliseconds of work in all. */
const WORTH_A_WORKER = 1000;
/** The first tasks are slow while they are compiled, so the work is not judged before this many milliseconds of it. */
const WARMING_UP = 100;
/** A worker has its next task at hand, since the caller's thread may be busy when it finishes one. */
const TASKS_AT_HAND = 2;

/** Runs tasks on the caller's thread, and on workers once there are enough. Closing or cancelling it stops them at once. */
export class Pool<Shared, T extends Tasks> {
  private readonly workers: Worker[] = [];
  private readonly queue: Job[] = [];
  /** The tasks that each worker has been sent, once it is ready for any. */
  private readonly sent = new Map<Worker, Job[]>();
  private readonly onAbort = (): void => this.stop(this.signal!.reason);
  private stopped?: { reason: unknown };
  private shared?: Shared;
  private isWorking = false;
  /** Of the tasks on the caller's thread. */
  private readonly done = { count: 0, milliseconds: 0 };
  private readonly pause: Checkpoint;

  constructor(
    private readonly work: Work<T>,
    private readonly threads: number,
    private readonly signal?: AbortSignal,
  ) {
    signal?.throwIfAborted();
    this.pause = checkpointFor("", { signal });
    signal?.addEventListener("abort", this.onAbort);
  }

  /** A caller may start some ahead of their tasks. */
  startWorkers(count: number): void {
    while (this.workers.length < count) {
      const worker = new Worker(this.work.worker, { type: "module" });
      worker.onmessage = ({ data }: MessageEvent<Reply>): void => this.receive(worker, data);
      worker.onerror = (event): void => {
        event.preventDefault();
        this.stop(new Error(`a worker failed: ${event.message}`));
      };
      this.workers.push(worker);
    }
    this.send();
  }

  private send(): void {
    if (this.workers.length === 0 || this.shared === undefined) return;
    const shared = inSharedMemory(this.shared);
    for (const worker of this.workers) worker.postMessage({ shared });
  }

  private receive(worker: Worker, reply: Reply): void {
    if (reply === "ready") this.sent.set(worker, []);
    else {
      const job = this.sent.get(worker)?.shift();
      // An error loses its class on the way between threads.
      if ("error" in reply) {
        job?.reject(reply.isShapeError ? new ShapeError((reply.error as Error).message) : reply.error);
      } else job?.resolve(reply.output);
    }
    this.dispatch();
  }

  private dispatch(): void {
    for (let atHand = 0; atHand < (this.isWorking ? TASKS_AT_HAND : 1); atHand++) {
      for (const [worker, jobs] of this.sent) {
        const job = jobs.length === atHand ? this.queue.shift() : undefined;
        if (!job) continue;
        jobs.push(job);
        worker.postMessage({ name: job.name, input: job.input });
      }
    }
  }

  /** Takes tasks from the queue on the caller's thread until none is left. */
  private async joinIn(): Promise<void> {
    const { queue, done } = this;
    this.isWorking = true;
    while (queue.length > 0) {
      // Workers' replies come in only between turns of the event loop.
      await (this.workers.length > 0 ? nextTurn() : this.pause(0).catch(() => {}));
      this.dispatch();
      const job = queue.shift(), start = performance.now();
      if (!job) break;
      await runTask(this.work.tasks, job.name, job.input, this.shared).then(job.resolve, job.reject);
      done.milliseconds += performance.now() - start;
      const ahead = done.milliseconds + queue.length * done.milliseconds / ++done.count;
      const isWorthIt = queue.length > 0 && done.milliseconds > WARMING_UP && ahead > WORTH_A_WORKER;
      if (isWorthIt && this.workers.length === 0) this.startWorkers(this.threads - 1);
    }
    this.isWorking = false;
  }

  private stop(reason: unknown): void {
    this.stopped ??= { reason };
    for (const worker of this.workers) worker.terminate();
    for (const job of [...[...this.sent.values()].flat(), ...this.queue.splice(0)]) job.reject(reason);
    this.sent.clear();
  }

  /** Sets the data for the tasks that follow. */
  share(data: Shared): void {
    this.shared = data;
    this.send();
  }

  run<Name extends keyof T & string>(name: Name, input: Parameters<T[Name]>[0]): Promise<Awaited<ReturnType<T[Name]>>> {
    if (this.stopped) return Promise.reject(this.stopped.reason);
    return new Promise((resolve, reject) => {
      this.queue.push({ name, input, resolve: resolve as Job["resolve"], reject });
      if (this.work.isUninterruptible && this.threads > 1) {
        const waiting = this.queue.length + [...this.sent.values()].flat().length;
        if (this.workers.length < Math.min(waiting, this.threads)) this.startWorkers(this.workers.length + 1);
        this.dispatch();
      } else if (!this.isWorking) this.joinIn();
    });
  }

  [Symbol.dispose](): void {
    this.signal?.removeEventListener("abort", this.onAbort);
    this.stop(new Error("the pool is closed"));
  }
}

/**
 * Runs the task `run` of a worker module on a thread of its own. Work that cannot pause can so be cancelled, and its
 * memory is given back. If the input is a promise, the thread starts and loads its modules meanwhile.
 */
export async function runAside<Output>(worker: URL, input: unknown, signal?: AbortSignal): Promise<Output> {
  using pool = new Pool({ worker, tasks: {} as { run(input: unknown): Output }, isUninterruptible: true }, 2, signal);
  pool.startWorkers(1);
  return await pool.run("run", await input);
}

/** The worker's side of `runAside`. */
export const serveAside = (run: (input: never) => unknown): void => serve({ tasks: { run } });
