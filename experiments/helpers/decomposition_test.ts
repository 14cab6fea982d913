import assert from "node:assert/strict";
import { box, mapped } from "../../lib/geometry/test_shapes.ts";
import { add } from "../../lib/geometry/vector.ts";
import { partitionErrors } from "./decomposition.ts";

const slice = (from: number, to: number) => mapped(box(to - from, 1, 1), (p) => add(p, [(from + to) / 2, 0, 0]));

Deno.test("the check of a partition sees an overlap, even when a gap makes the volumes add up", async () => {
  const exact = await partitionErrors(slice(0, 4), [slice(0, 1), slice(1, 4)]);
  assert.ok(exact.volumeGap < 1e-12 && exact.overlap < 1e-12 && exact.misplaced === 0);
  const { volumeGap, overlap, misplaced } = await partitionErrors(slice(0, 4), [slice(0, 2), slice(1, 3)]);
  assert.ok(volumeGap < 1e-12 && Math.abs(overlap - 0.25) < 1e-12 && Math.abs(misplaced - 5000) < 200);
  assert.ok(Math.abs((await partitionErrors(slice(0, 4), [slice(0, 3)])).volumeGap - 0.25) < 1e-12);
});
