import assert from "node:assert/strict";
import { ball, box, mapped } from "../geometry/test_shapes.ts";
import { touchingPairs } from "./convex_method.ts";

Deno.test("hulls touch when they cross or nearly meet, even with no corner near the other", async () => {
  const bar = box(4, 1, 1), across = (lift: number) => mapped(box(1, 4, 1), ([x, y, z]) => [x, y, z + lift]);
  const counts = await Promise.all([0, 1, 1.005, 1.02].map((lift) => touchingPairs([bar, across(lift)])));
  assert.deepEqual(counts, [1, 1, 1, 0]);
  assert.equal(await touchingPairs([ball(), mapped(ball(), ([x, y, z]) => [x + 1.5, y + 1.5, z])]), 0);
});
