/** A pool of workers. Each task's result depends on its input alone, whichever thread runs it. */
import { ShapeError } from "./errors.ts";
import { type Checkpoint, checkpointFor } from "./progress.ts";

type Tasks = Record<string, (input: never, workspace: never) => unknown>;

/** What a pool can do. */
export interface Work<Shared, T extends Tasks> {
  /** A module that calls `serve` with this same work. */
  worker: URL;
  tasks: T;
  /** Makes the workspace that one thread's tasks are given. */
  open?: (shared: Shared) => Parameters<T[keyof T]>[1];
}

type Request<Shared> = { shared: Shared } | { name: string; input: unknown };
type Reply = { output: unknown } | { error: unknown; isShapeError: boolean };

interface Job {
  name: string;
  input: unknown;
  resolve: (output: unknown) => void;
  reject: (error: unknown) => void;
}

async function runTask(tasks: Tasks, name: string, input: unknown, workspace: unknown): Promise<unknown> {
  return await tasks[name](input as never, workspace as never);
}

/** Answers a pool's requests, in a worker. */
export function serve<Shared, T extends Tasks>({ tasks, open }: Work<Shared, T>): void {
  const port = self as unknown as {
    onmessage: (event: { data: Request<Shared> }) => void;
    postMessage(reply: Reply): void;
  };
  let workspace: unknown;
  port.onmessage = ({ data }): void => {
    if ("shared" in data) {
      workspace = open?.(data.shared);
      return;
    }
    runTask(tasks, data.name, data.input, workspace).then(
      (output) => port.postMessage({ output }),
      (error) => port.postMessage({ error, isShapeError: error instanceof ShapeError }),
    );
  };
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

/** Runs tasks on workers, or with one thread on the caller's own. Closing or cancelling it stops them at once. */
export class Pool<Shared, T extends Tasks> {
  private readonly workers: Worker[];
  private readonly idle: Worker[];
  private readonly queue: Job[] = [];
  private readonly running = new Map<Worker, Job>();
  private readonly onAbort = (): void => this.stop(this.signal!.reason);
  private stopped?: { reason: unknown };
  /** With one thread: its workspace, and the end of its line of tasks. */
  private workspace?: unknown;
  private line: Promise<unknown> = Promise.resolve();
  private readonly pause: Checkpoint;

  constructor(private readonly work: Work<Shared, T>, threads: number, private readonly signal?: AbortSignal) {
    signal?.throwIfAborted();
    this.pause = checkpointFor("", { signal });
    this.workers = Array.from({ length: threads > 1 ? threads : 0 }, () => this.startWorker());
    this.idle = [...this.workers];
    signal?.addEventListener("abort", this.onAbort);
  }

  private startWorker(): Worker {
    const worker = new Worker(this.work.worker, { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      const job = this.running.get(worker);
      this.running.delete(worker);
      this.idle.push(worker);
      this.dispatch();
      // An error loses its class on the way between threads.
      if ("error" in data) job?.reject(data.isShapeError ? new ShapeError((data.error as Error).message) : data.error);
      else job?.resolve(data.output);
    };
    worker.onerror = (event): void => {
      event.preventDefault();
      this.stop(new Error(`a worker failed: ${event.message}`));
    };
    return worker;
  }

  private dispatch(): void {
    while (this.idle.length > 0 && this.queue.length > 0) {
      const worker = this.idle.pop()!, job = this.queue.shift()!;
      this.running.set(worker, job);
      worker.postMessage({ name: job.name, input: job.input });
    }
  }

  private stop(reason: unknown): void {
    this.stopped ??= { reason };
    for (const worker of this.workers) worker.terminate();
    for (const job of [...this.running.values(), ...this.queue.splice(0)]) job.reject(reason);
    this.running.clear();
  }

  /** Sets the data for the tasks that follow. */
  share(data: Shared): void {
    if (this.workers.length === 0) this.workspace = this.work.open?.(data);
    else {
      // A page that is not cross-origin isolated has no shared memory; there each worker gets a copy.
      const shared = typeof SharedArrayBuffer === "undefined" ? data : inSharedMemory(data);
      for (const worker of this.workers) worker.postMessage({ shared });
    }
  }

  run<Name extends keyof T & string>(name: Name, input: Parameters<T[Name]>[0]): Promise<Awaited<ReturnType<T[Name]>>> {
    if (this.stopped) return Promise.reject(this.stopped.reason);
    if (this.workers.length === 0) {
      this.line = this.line.then(() => this.pause(0)).then(() => runTask(this.work.tasks, name, input, this.workspace));
      return this.line as Promise<Awaited<ReturnType<T[Name]>>>;
    }
    return new Promise((resolve, reject) => {
      this.queue.push({ name, input, resolve: resolve as Job["resolve"], reject });
      this.dispatch();
    });
  }

  [Symbol.dispose](): void {
    this.signal?.removeEventListener("abort", this.onAbort);
    this.stop(new Error("the pool is closed"));
  }
}
