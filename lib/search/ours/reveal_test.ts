import assert from "node:assert/strict";
import { solidOf } from "../../geometry/solid.ts";
import { box } from "../../geometry/test_shapes.ts";
import { distance, pointAt } from "../../geometry/vector.ts";
import { reveal } from "./reveal.ts";

Deno.test("a tiny tunnel gets its vertex close by, though a large ball sees it too", () => {
  const none = new Uint32Array(), point = [0.1, 0, 0.4999];
  const ballAt = (x) => ({
    positions: Float64Array.of(x, 0, 0),
    radii: Float64Array.of(0.4),
    edges: none,
    faces: none,
  });
  const hidden = [{ point, normal: [0, 0, 1], isOnTarget: false, depth: 1e-4 }];
  const grown = reveal(solidOf(box()), ballAt(0.1), ballAt(-0.1), [{ hidden, around: hidden, tolerance: 0 }], Infinity);
  assert.equal(grown.radii.length, 2);
  assert.ok(distance(pointAt(grown.positions, 1), point) <= 1e-4);
});
