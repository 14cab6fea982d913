import assert from "node:assert/strict";
import { joinMeshes } from "../geometry/mesh.ts";
import { box, mapped } from "../geometry/test_shapes.ts";
import { skeletonErrors } from "./skeleton_errors.ts";

const sphere = (radius) => ({
  positions: new Float64Array(3),
  radii: Float64Array.of(radius),
  edges: new Uint32Array(),
  faces: new Uint32Array(),
});
const assertNear = (x, y, within) => assert.ok(Math.abs(x - y) < within, `${x}, ${y}`);

Deno.test("a cube's inscribed ball has the errors that geometry gives", () => {
  const { skeletonError, skeletonWorst, skeletonVolume } = skeletonErrors(box(), sphere(0.5));
  // The mean distance from a unit cube's centre to its surface is 0.6404.
  assertNear(skeletonError, 14.04, 0.2);
  assertNear(skeletonWorst, 50 * (Math.sqrt(3) - 1), 1.5);
  assertNear(skeletonVolume, Math.PI / 6, 0.02);
});

Deno.test("an envelope that is too large counts against a skeleton, and a missed part by its volume", () => {
  assertNear(skeletonErrors(box(), sphere(1)).skeletonError, 100 - 64.04, 0.2);
  const withPlate = joinMeshes([box(), mapped(box(5, 2, 0.1), ([x, y, z]) => [x, y, z + 3])]);
  assertNear(skeletonErrors(withPlate, sphere(1)).skeletonVolume, 0.5, 0.03);
});
