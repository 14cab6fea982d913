import assert from "node:assert/strict";
import { ShapeError } from "../../base/errors.ts";
import { ball, box, mapped, subdivided } from "../../geometry/test_shapes.ts";
import { scale } from "../../geometry/vector.ts";
import { measureAlignment } from "./quality.ts";

const near = (found: number, wanted: number, within = 1e-6) =>
  assert.ok(Math.abs(found - wanted) < within, `${found} is not ${wanted}`);

Deno.test("a larger ball is a known distance away, with no distortion", () => {
  const quality = measureAlignment(ball(), mapped(ball(), (p) => scale(p, 1.1)), ball());
  for (const percent of [quality.toTarget, quality.fromTarget, quality.hausdorff]) near(percent, 5, 0.1);
  for (const zero of [quality.angleDistortion, quality.areaDistortion, quality.flipped]) near(zero, 0);
});

Deno.test("doubling a cube's length stretches four of its six sides by two", () => {
  const { angleDistortion, areaDistortion, hausdorff } = measureAlignment(box(), box(2, 1, 1), box(2, 1, 1));
  near(angleDistortion, 4 / 6);
  near(areaDistortion, 4 / 6 * Math.log2(2 * 0.6) - 2 / 6 * Math.log2(0.6));
  near(hausdorff, 0);
});

Deno.test("a vertex pushed across its neighbours flips triangles, though it stays on the surface", () => {
  const cube = subdivided(box(), 2);
  const folded = mapped(cube, (p) => `${p}` === "0,0,0.5" ? [0.3, 0.1, 0.5] : p);
  const { flipped, toTarget } = measureAlignment(cube, folded, cube);
  near(toTarget, 0);
  // It crosses one side of its ring, the one on x = 0.25.
  assert.equal(flipped, 1);
  assert.equal(measureAlignment(cube, mapped(cube, ([x, y, z]) => [-x, y, z]), cube).flipped, 192);
});

Deno.test("a mesh that is not the source moved is refused", () => {
  assert.throws(() => measureAlignment(box(), ball(), ball()), ShapeError);
  assert.throws(() => measureAlignment(box(), mapped(box(), () => [NaN, 0, 0]), ball()), ShapeError);
});
