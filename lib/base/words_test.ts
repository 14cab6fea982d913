import assert from "node:assert/strict";
import * as fc from "fast-check";
import { counted, grouped } from "./words.ts";

Deno.test("counts are grouped as English groups them", () => {
  fc.assert(fc.property(fc.maxSafeNat(), (count) => grouped(count) === count.toLocaleString("en-US")), { seed: 1 });
  assert.deepEqual([1, 999, 1200].map((count) => counted(count, "hole")), ["1 hole", "999 holes", "1,200 holes"]);
});
