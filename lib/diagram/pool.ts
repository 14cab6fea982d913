import { ShapeError } from "../geometry/errors.ts";
import { type Checkpoint, checkpointFor } from "../geometry/progress.ts";
import {
  type Reply,
  runTask,
  type Shared,
  type TaskInput,
  type TaskName,
  type TaskOutput,
  Workspace,
} from "./tasks.ts";

interface Job {
  name: TaskName;
  input: unknown;
  resolve: (output: unknown) => void;
  reject: (error: unknown) => void;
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
export class Pool {
  private readonly workers: Worker[];
  private readonly idle: Worker[];
  private readonly queue: Job[] = [];
  private readonly running = new Map<Worker, Job>();
  private readonly onAbort = (): void => this.stop(this.signal!.reason);
  private stopped?: { reason: unknown };
  /** With one thread: its workspace, and the end of its line of tasks. */
  private workspace?: Workspace;
  private line: Promise<unknown> = Promise.resolve();
  private readonly pause: Checkpoint;

  constructor(threads: number, private readonly signal?: AbortSignal) {
    signal?.throwIfAborted();
    this.pause = checkpointFor("", { signal });
    this.workers = Array.from({ length: threads > 1 ? threads : 0 }, () => this.startWorker());
    this.idle = [...this.workers];
    signal?.addEventListener("abort", this.onAbort);
  }

  private startWorker(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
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
    if (this.workers.length === 0) this.workspace = new Workspace(data);
    else {
      // A page that is not cross-origin isolated has no shared memory; there each worker gets a copy.
      const shared = typeof SharedArrayBuffer === "undefined" ? data : inSharedMemory(data);
      for (const worker of this.workers) worker.postMessage({ shared });
    }
  }

  run<Name extends TaskName>(name: Name, input: TaskInput<Name>): Promise<TaskOutput<Name>> {
    if (this.stopped) return Promise.reject(this.stopped.reason);
    if (this.workers.length === 0) {
      this.line = this.line.then(() => this.pause(0)).then(() => runTask(name, input, this.workspace));
      return this.line as Promise<TaskOutput<Name>>;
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
