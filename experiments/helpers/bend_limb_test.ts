import assert from "node:assert/strict";
import { joinMeshes } from "../../lib/geometry/mesh.ts";
import { box, mapped, subdivided } from "../../lib/geometry/test_shapes.ts";
import { distance, pointAt } from "../../lib/geometry/vector.ts";
import { bendLimb } from "./bend_limb.ts";

Deno.test("a quarter turn takes the tip where the arc says, and moves nothing that is not joined to it", () => {
  const bar = subdivided(box(8, 0.2, 0.2), 2), pair = joinMeshes([bar, mapped(bar, ([x, y, z]) => [x, y, z + 1])]);
  const vertices = [...Array(pair.positions.length / 3).keys()];
  const tip = vertices.find((v) => distance(pointAt(pair.positions, v), [4, 0, 0]) === 0)!;
  const limb = { tip, along: [1, 0, 0] as [number, number, number], length: 5 };
  const { positions } = bendLimb(pair, limb, [0, 1, 0], 90), radius = 2.5 / (Math.PI / 2);
  assert.ok(distance(pointAt(positions, tip), [radius - 1, radius + 2.5, 0]) < 1e-9);
  for (const v of vertices) {
    const before = pointAt(pair.positions, v);
    if (before[0] < -1 || before[2] > 0.5) assert.deepEqual(pointAt(positions, v), before);
  }
  assert.deepEqual(bendLimb(pair, limb, [0, 1, 0], 0), pair);
});
