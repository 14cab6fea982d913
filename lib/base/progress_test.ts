import assert from "node:assert/strict";
import { checkpointFor } from "./progress.ts";

Deno.test("a busy loop's checkpoint lets through the timer that cancels it", async () => {
  const control = new AbortController(), checkpoint = checkpointFor("work", { signal: control.signal });
  setTimeout(() => control.abort(new Error("cancelled")));
  await assert.rejects(async () => {
    for (let turn = 0; turn < 1e8; turn++) await checkpoint(0);
  }, /cancelled/);
});
