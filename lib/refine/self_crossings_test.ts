import assert from "node:assert/strict";
import { sameVertices } from "../geometry/coincident.ts";
import { volumeOf } from "../geometry/mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import { box, mapped, subdivided } from "../geometry/test_shapes.ts";
import { withoutPinholes } from "./self_crossings.ts";

/** A slab from z = −0.1 to 0.1, with the middle of its top pressed down to some height. */
const dented = (height) =>
  solidOf(mapped(subdivided(box(), 2), ([x, y, z]) => {
    const isMiddle = x === 0 && y === 0 && z > 0;
    return isMiddle ? [0.03, 0.01, height] : [x, y, 0.2 * z];
  }));

Deno.test("a dent that just pierces the wall behind it is drawn back, which only adds to the solid", () => {
  const given = dented(-0.10001), { solid, crossings } = withoutPinholes(given);
  const moves = solid.mesh.positions.map((x, i) => Math.abs(x - given.mesh.positions[i]));
  assert.equal(crossings.size, 0);
  assert.ok(Math.max(...moves) <= 0.002 * given.size);
  assert.ok(volumeOf(solid.mesh) > volumeOf(given.mesh));
});

Deno.test("a sound surface is left as it is, and so is one that crosses itself deeply", () => {
  for (const [height, crosses] of [[-0.09, false], [-0.15, true]]) {
    const given = dented(height), { solid, crossings } = withoutPinholes(given);
    assert.equal(solid, given);
    assert.equal(crossings.size > 0, crosses);
  }
});

Deno.test("two dents whose tips meet are drawn apart, so that the wall between them has a thickness", () => {
  const given = solidOf(mapped(subdivided(box(), 2), ([x, y, z]) => x === 0 && y === 0 ? [0, 0, 0] : [x, y, 0.2 * z]));
  const doubles = ({ mesh }) => sameVertices(mesh.positions).filter((place, v) => place !== v).length;
  const { solid, crossings } = withoutPinholes(given);
  assert.deepEqual([doubles(given), doubles(solid), crossings.size], [1, 0, 0]);
  assert.ok(volumeOf(solid.mesh) > volumeOf(given.mesh));
});
