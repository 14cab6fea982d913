import assert from "node:assert/strict";
import { joinMeshes } from "../../geometry/mesh.ts";
import { ball, box, mapped } from "../../geometry/test_shapes.ts";
import { hullsTouch, vhacd } from "./vhacd.ts";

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

Deno.test("a box is one part, and two boxes apart are two that do not touch", async () => {
  const one = await vhacd.run(box(3e-6, 2e-6, 1e-6));
  assert.deepEqual([one.counts, one.reconstruction, one.warnings], [{ v: 1, e: 0, d: 1 }, undefined, []]);
  const two = await vhacd.run(joinMeshes([box(), mapped(box(), ([x, y, z]) => [x + 2, y, z])]));
  assert.deepEqual(two.counts, { v: 2, e: 0, d: 2 });
});

Deno.test("a running decomposition can be cancelled", async () => {
  const controller = new AbortController(), onProgress = () => void setTimeout(() => controller.abort());
  await assert.rejects(vhacd.run(ball(), { signal: controller.signal, onProgress }), { name: "AbortError" });
});
