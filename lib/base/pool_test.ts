import assert from "node:assert/strict";
import { Pool } from "./pool.ts";
import { TEST_WORK } from "./test_work.ts";

Deno.test("a little work stays on the caller's thread, and much is shared out, with the same results", async () => {
  using pool = new Pool(TEST_WORK, 3);
  pool.share(Float64Array.of(10));
  assert.deepEqual(await pool.run("slowSum", [1, 0]), { sum: 11, isOnWorker: false });
  // The work goes on until a worker has joined in, however slow the machine.
  for (let isShared = false; !isShared;) {
    const results = await Promise.all(Array.from({ length: 40 }, (_, k) => pool.run("slowSum", [k, 30])));
    assert.deepEqual(results.map(({ sum }) => sum), results.map((_, k) => 10 + k));
    isShared = results.some(({ isOnWorker }) => isOnWorker);
  }
});

Deno.test("cancelling rejects every task that waits", async () => {
  const controller = new AbortController();
  using pool = new Pool(TEST_WORK, 2, controller.signal);
  pool.share(Float64Array.of(0));
  const tasks = [1, 2, 3].map((k) => pool.run("slowSum", [k, 0]));
  controller.abort(new Error("stop"));
  assert.deepEqual((await Promise.allSettled(tasks)).map(({ reason }) => reason.message), ["stop", "stop", "stop"]);
});
