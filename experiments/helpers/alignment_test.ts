import assert from "node:assert/strict";
import { box, mapped } from "../../lib/geometry/test_shapes.ts";
import { backToFront, correspondenceError, extremitiesHome, sideView } from "./alignment.ts";

const extremities = { "nose": 7, "left fore": 1, "right fore": 5, "left hind": 0, "right hind": 4 };
const animal = { ...box(2, 1, 1), name: "box", extremities };

Deno.test("the correspondence error of a shift is its length over the longest side", () => {
  const { meanError, worstError } = correspondenceError(mapped(animal, ([x, y, z]) => [x, y + 0.1, z]), animal);
  assert.ok(Math.abs(meanError - 5) < 1e-9 && Math.abs(worstError - 5) < 1e-9);
});

Deno.test("extremities are home only on their own side, and near", () => {
  assert.equal(extremitiesHome(animal, animal, animal).length, 5);
  assert.deepEqual(extremitiesHome(animal, mapped(animal, ([x, y, z]) => [x, y, y < 0 ? -z : z]), animal), ["nose"]);
  assert.deepEqual(extremitiesHome(animal, mapped(animal, ([x, y, z]) => [x + 0.3, y, z]), animal), []);
});

Deno.test("the side view is upright, from the right", () => {
  const { front, up } = sideView(animal);
  assert.deepEqual([...front, ...up].map((x) => x + 0), [0, 0, 1, 0, 1, 0]);
});

Deno.test("a half turn is back to front", () => {
  assert.equal(backToFront(animal, animal, animal), false);
  assert.equal(backToFront(animal, mapped(animal, ([x, y, z]) => [-x, y, -z]), animal), true);
});
