import assert from "node:assert/strict";
import { shells } from "../mesh.ts";
import { box, lumpyBall, mapped, triangleKeys } from "../test_shapes.ts";
import { unionOf } from "./manifold.ts";

Deno.test("a mesh alone comes through with every triangle and every bit", async () => {
  assert.deepEqual(triangleKeys(await unionOf([lumpyBall()])), triangleKeys(lumpyBall()));
});

Deno.test("two boxes unite in double precision", async () => {
  const shift = 0.3 + 1e-11,
    [only, ...others] = shells(await unionOf([box(), mapped(box(), (p) => p.map((x) => x + shift))]));
  assert.deepEqual([only.genus, others], [0, []]);
  assert.ok(Math.abs(only.volume - (2 - (1 - shift) ** 3)) < 1e-14);
});
