/** Hears Stop while the kernel's own thread is busy. It raises the flag that it is sent, and then says so. */
const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;

scope.onmessage = ({ data: flag }: MessageEvent<Int32Array>): void =>
  Deno.addSignalListener("SIGINT", () => {
    Atomics.store(flag, 0, 1);
    scope.postMessage("stopped");
  });
