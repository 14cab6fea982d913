/** Runs a job that cannot pause in a worker of its own, so that it can be cancelled and its memory is given back. */

/** Posts `job` to the module at `url`, and returns its one answer. */
export function inWorker<Answer>(url: URL, job: unknown, signal?: AbortSignal): Promise<Answer> {
  signal?.throwIfAborted();
  const worker = new Worker(url, { type: "module" }), { promise, resolve, reject } = Promise.withResolvers<Answer>();
  const cancel = (): void => reject(signal!.reason);
  signal?.addEventListener("abort", cancel);
  worker.onmessage = ({ data }): void => resolve(data);
  worker.onerror = (event): void => {
    event.preventDefault();
    reject(new Error(event.message));
  };
  worker.postMessage(job);
  return promise.finally(() => {
    signal?.removeEventListener("abort", cancel);
    worker.terminate();
  });
}

/** The worker's side. Call it before the module awaits anything, or the job may be missed. */
export function answerWith<Job, Answer>(work: (job: Job) => Promise<Answer>): void {
  const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
  scope.onmessage = async ({ data }): Promise<void> => scope.postMessage(await work(data));
}
