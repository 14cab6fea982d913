import assert from "node:assert/strict";
import { seededRandom } from "../base/random.ts";
import { joinMeshes } from "../geometry/mesh.ts";
import { box } from "../geometry/test_shapes.ts";
import { lerp } from "../geometry/vector.ts";
import { withoutFlatShells } from "./reconstruct.ts";

Deno.test("needles and flat shells are dropped from a union, and a small solid is kept", () => {
  const random = seededRandom(1), point = () => [random(), random(), random()];
  const needles = Array.from({ length: 50 }, () => {
    const a = point(), b = point();
    return {
      positions: Float64Array.of(...a, ...b, ...lerp(a, b, random())),
      triangles: Uint32Array.of(0, 1, 2, 2, 1, 0),
    };
  });
  const kept = withoutFlatShells({
    ...joinMeshes([box(), box(1e-4, 1e-4, 1e-4), box(1, 1, 1e-8), ...needles]),
    owners: [],
  });
  assert.equal(kept.triangles.length, 2 * 36);
});
