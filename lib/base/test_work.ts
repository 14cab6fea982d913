import { serve } from "./pool.ts";

const isOnWorker = "WorkerGlobalScope" in globalThis;

export const TEST_WORK = {
  worker: new URL(import.meta.url),
  tasks: {
    slowSum([x, milliseconds], [shared]) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
      return { sum: x + shared, isOnWorker };
    },
  },
};

if (isOnWorker) serve(TEST_WORK);
