import assert from "node:assert/strict";
import { joinMeshes } from "../geometry/mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import { box, mapped } from "../geometry/test_shapes.ts";
import { gapsBetween } from "./gaps.ts";

Deno.test("a missing plate is as deep as it is far from the union, across the crack between them", () => {
  const body = box(), plate = mapped(box(), ([x, y, z]) => [x / 2, y / 2, 0.5015 + 0.001 * z]);
  const [gap, ...others] = gapsBetween(solidOf(joinMeshes([body, plate])), { ...body, owners: new Uint32Array(12) });
  assert.deepEqual([gap.triangles.length, gap.changesTopology, others], [12, true, []]);
  assert.ok(Math.abs(gap.points[0].depth - 0.002) < 1e-9);
});
