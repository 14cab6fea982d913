import assert from "node:assert/strict";
import * as fc from "fast-check";
import { aboutAxis, type Quaternion, turned, UNTURNED } from "../../geometry/quaternion.ts";
import { solidOf } from "../../geometry/solid.ts";
import { box } from "../../geometry/test_shapes.ts";
import { distance, unit, type Vec3 } from "../../geometry/vector.ts";
import { bonesOf } from "./bones.ts";
import { skeletonOf, turnedAbout } from "./test_limbs.ts";
import { rotationsOf } from "./rotations.ts";

const ROOM = solidOf(box(40, 40, 40));
/** A spine from 0 to 1, with two legs at each end. The first leg has a knee. */
const ANIMAL = skeletonOf(
  [[-2, 0, 0], [2, 0, 0], [-2, -2, 1], [-2, -2, -1], [2, -2, 1], [2, -2, -1], [-2, -4, 1]],
  [[0, 1], [0, 2], [0, 3], [1, 4], [1, 5], [2, 6]],
);
const SKELETONS = {
  ANIMAL,
  "a tube with a slight kink": skeletonOf([[0, 0, 0], [3, 0, 0], [6, 0, 0], [9, 0.01, 0]], [[0, 1], [1, 2], [2, 3]]),
  "a loop with a sheet": skeletonOf([[0, 0, 0], [3, 0, 0], [3, 3, 0], [0, 3, 1], [5, 1, 2]], [
    [0, 1],
    [1, 2, 4],
    [2, 3],
    [0, 3],
  ]),
  "a rod and a ball": skeletonOf([[0, 0, 0], [3, 0, 0], [0, 4, 0]], [[0, 1]]),
  "two rods": skeletonOf([[0, 0, 0], [3, 0, 0], [0, 4, 0], [3, 4, 0]], [[0, 1], [2, 3]]),
  "three balls": skeletonOf([[0, 0, 0], [3, 0, 0], [0, 4, 0]], []),
};

function assertTurn(found: Quaternion, expected: Quaternion, what: string) {
  for (const v of [[1, 0, 0], [0, 1, 0]] as Vec3[]) {
    assert.ok(distance(turned(found, v), turned(expected, v)) < 1e-10, what);
  }
}

Deno.test("under a rigid motion every bone takes its rotation, half turns included", () => {
  const axes = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -3, max: 3 }))).filter((v) => v.some(Boolean));
  const angles = fc.oneof(fc.constantFrom(180, 179.9999, 90), fc.integer({ min: 0, max: 360 }));
  for (const [name, skeleton] of Object.entries(SKELETONS)) {
    const bones = bonesOf(skeleton, ROOM);
    const property = fc.property(axes, angles, (direction, degrees) => {
      const axis = unit(direction as Vec3), posed = turnedAbout(skeleton.positions, [1, 2, 3], axis, degrees);
      for (const turn of rotationsOf(bones, skeleton.positions, posed)) {
        assertTurn(turn, aboutAxis(axis, degrees * Math.PI / 180), name);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  }
});

Deno.test("a limb that swings turns alone, and its end goes with it", () => {
  const bones = bonesOf(ANIMAL, ROOM), axis = unit([0, 1, 2]);
  const rotations = rotationsOf(bones, ANIMAL.positions, turnedAbout(ANIMAL.positions, [-2, 0, 0], axis, 70, [2, 6]));
  bones.forEach(({ simplex }, i) =>
    assertTurn(rotations[i], simplex.includes(2) ? aboutAxis(axis, 70 * Math.PI / 180) : UNTURNED, `${simplex}`)
  );
  const sideways = rotationsOf(bones, ANIMAL.positions, turnedAbout(ANIMAL.positions, [2, 0, 0], [1, 0, 0], 50, [4]));
  assertTurn(sideways[bones.findIndex(({ simplex }) => `${simplex}` === "0,1")], UNTURNED, "the spine");
});

Deno.test("bending a nearly straight tube across its kink does not spin the rest", () => {
  const tube = SKELETONS["a tube with a slight kink"], bones = bonesOf(tube, ROOM);
  const rotations = rotationsOf(bones, tube.positions, turnedAbout(tube.positions, [6, 0, 0], [0, 1, 0], 60, [3]));
  bones.forEach(({ simplex }, i) => simplex.includes(3) || assertTurn(rotations[i], UNTURNED, `${simplex}`));
});

Deno.test("when the spine itself swings, the legs that stay put do not twist", () => {
  const bones = bonesOf(ANIMAL, ROOM);
  const rotations = rotationsOf(
    bones,
    ANIMAL.positions,
    turnedAbout(ANIMAL.positions, [-2, 0, 0], [0, 1, 0], 40, [1, 4, 5]),
  );
  bones.forEach(({ simplex }, i) =>
    assertTurn(rotations[i], simplex.includes(1) ? aboutAxis([0, 1, 0], 40 * Math.PI / 180) : UNTURNED, `${simplex}`)
  );
});

Deno.test("a knee that is bent as far the other way does not flip the thigh", () => {
  const leg = skeletonOf([[0, 0, 0], [0, 3, 0], [0, -3, 0], [1, -5, 0], [0, 3, 2]], [[0, 1], [0, 2], [2, 3], [1, 4]]);
  const bones = bonesOf(leg, ROOM), rotations = rotationsOf(bones, leg.positions, leg.positions.with(9, -1));
  bones.forEach(({ simplex }, i) => simplex.includes(3) || assertTurn(rotations[i], UNTURNED, `${simplex}`));
});
