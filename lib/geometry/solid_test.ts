import assert from "node:assert/strict";
import { clearance, solidOf } from "./solid.ts";
import { box } from "./test_shapes.ts";

Deno.test("a mesh has one solid until it is edited", () => {
  const mesh = box(2, 2, 2), solid = solidOf(mesh);
  assert.equal(solidOf({ ...mesh }), solid);
  assert.equal(clearance(solid, [0, 0, 0]), 1);
  mesh.positions.forEach((x, i) => mesh.positions[i] = 3 * x);
  assert.equal(clearance(solidOf(mesh), [0, 0, 0]), 3);
});
