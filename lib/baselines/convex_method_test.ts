import assert from "node:assert/strict";
import { ball, box, mapped } from "../geometry/test_shapes.ts";
import { hullsTouch } from "./convex_method.ts";

Deno.test("hulls touch when they cross or nearly meet, even with no corner near the other", () => {
  const bar = box(4, 1, 1).positions, across = (lift: number) => mapped(box(1, 4, 1), ([x, y, z]) => [x, y, z + lift]);
  assert.deepEqual([0, 1, 1.005, 1.02].map((lift) => hullsTouch(bar, across(lift).positions, 0.01)), [
    true,
    true,
    true,
    false,
  ]);
  assert(!hullsTouch(ball().positions, mapped(ball(), ([x, y, z]) => [x + 1.5, y + 1.5, z]).positions, 0.01));
});
