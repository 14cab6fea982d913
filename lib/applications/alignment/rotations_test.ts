import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Matrix3, Matrix4, Vector3 } from "three";
import { turnTowards, unturned } from "./rotations.ts";

const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
const byRows = (matrix: Matrix4) => Float64Array.from(new Matrix3().setFromMatrix4(matrix).transpose().elements);

Deno.test("the rotation of a stretched, flattened or slightly inverted cell is found", () => {
  const property = fc.property(between(0, 3), between(-2, 2), between(1, 2), between(-0.2, 2), (angle, tilt, a, b) => {
    const rotation = new Matrix4().makeRotationAxis(new Vector3(1, tilt, 0.3).normalize(), angle);
    const covariance = byRows(rotation.clone().scale(new Vector3(a, 1, b))),
      turn = unturned(1),
      r = new Float64Array(9);
    for (let call = 0; call < 8; call++) turnTowards(covariance, turn, 0, r);
    byRows(rotation).forEach((entry, k) => assert.ok(Math.abs(entry - r[k]) < 0.005));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
