import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Matrix3, Matrix4, Quaternion, Vector3 } from "three";
import { rotateTowards } from "./rotations.ts";

const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

Deno.test("the rotation of a stretched, flattened or slightly inverted cell is found", () => {
  const property = fc.property(between(0, 3), between(-2, 2), between(1, 2), between(-0.2, 2), (angle, tilt, a, b) => {
    const rotation = new Matrix4().makeRotationAxis(new Vector3(1, tilt, 0.3).normalize(), angle);
    const covariance = new Matrix3().setFromMatrix4(rotation.clone().scale(new Vector3(a, 1, b)));
    const found = new Quaternion(), r = new Matrix3();
    for (let call = 0; call < 8; call++) rotateTowards(covariance, found, r);
    new Matrix3().setFromMatrix4(rotation).elements.forEach((x, k) => assert.ok(Math.abs(x - r.elements[k]) < 0.005));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
