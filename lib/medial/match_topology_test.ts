import assert from "node:assert/strict";
import { homology } from "../geometry/homology.ts";
import { joinMeshes } from "../geometry/mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import { box, mapped, subdivided } from "../geometry/test_shapes.ts";
import { matchTopology } from "./match_topology.ts";

Deno.test("a small part gets a piece of the axis, though two in a large part make up the number", async () => {
  const bent = ([x, y, z]) => [(1 + x / 4) * Math.cos(4 * y), (1 + x / 4) * Math.sin(4 * y), z / 4];
  const solid = solidOf(
    joinMeshes([mapped(subdivided(box(), 3), bent), mapped(box(), (p) => p.map((x) => 3 + x / 50))]),
  );
  const none = new Uint32Array(), positions = Float64Array.of(...bent([0, -0.4, 0]), ...bent([0, 0.4, 0]));
  const ends = { positions, radii: Float64Array.of(0.1, 0.1), edges: none, faces: none };
  const axis = await matchTopology(solid, ends, async () => {});
  assert.deepEqual(homology(axis).betti, [2, 0, 0]);
  assert.ok(axis.positions.some((x) => x > 2.9));
});
