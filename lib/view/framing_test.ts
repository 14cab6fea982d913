import assert from "node:assert/strict";
import { bounds } from "../geometry/mesh.ts";
import { frameScene } from "./framing.ts";
import { box } from "./test_scenes.ts";

/** A box's width, height and depth as first seen, in units of its depth. */
function seenSides(x: number, y: number, z: number): number[] {
  const input = box(x, y, z), { min, max } = bounds(frameScene({ title: "", input }).place(input.positions));
  return [0, 1, 2].map((k) => Math.round((max[k] - min[k]) / (max[2] - min[2])));
}

Deno.test("the view is along the thinnest axis, with +y up unless the shape lies flat", () => {
  assert.deepEqual(seenSides(3, 5, 1), [3, 5, 1]);
  assert.deepEqual(seenSides(1, 5, 3), [3, 5, 1]);
  assert.deepEqual(seenSides(3, 1, 5), [5, 3, 1]);
});

Deno.test("a cube is not turned", () => {
  const input = box(2, 2, 2), placed = frameScene({ title: "", input }).place(input.positions);
  assert.deepEqual([...placed].map(Math.sign), [...input.positions].map(Math.sign));
});

Deno.test("a lone point is framed", () => {
  const positions = Float64Array.of(7, 8, 9), none = new Uint32Array();
  const skeleton = { positions, radii: Float64Array.of(1), edges: none, faces: none };
  const { place, view } = frameScene({ title: "", skeleton });
  assert.equal(Math.hypot(...place(positions)), 0);
  assert.ok(view.halfWidth > 0 && view.halfHeight > 0);
});
