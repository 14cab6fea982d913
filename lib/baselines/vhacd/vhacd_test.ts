import assert from "node:assert/strict";
import { joinMeshes } from "../../geometry/mesh.ts";
import { ball, box, mapped } from "../../geometry/test_shapes.ts";
import { vhacd } from "./vhacd.ts";

Deno.test("a box is one part, and two boxes apart are two that do not touch", async () => {
  const one = await vhacd.run(box(3e-6, 2e-6, 1e-6));
  assert.deepEqual([one.counts, one.reconstruction, one.warnings], [
    { v: 1, e: 0, d: 1, c: one.parts![0].positions.length },
    undefined,
    [],
  ]);
  const two = await vhacd.run(joinMeshes([box(), mapped(box(), ([x, y, z]) => [x + 2, y, z])]));
  assert.deepEqual([two.counts.v, two.counts.e, two.counts.d], [2, 0, 2]);
});

Deno.test("a running decomposition can be cancelled", async () => {
  const controller = new AbortController(), onProgress = () => void setTimeout(() => controller.abort());
  await assert.rejects(vhacd.run(ball(), { signal: controller.signal, onProgress }), { name: "AbortError" });
});
