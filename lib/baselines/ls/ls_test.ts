import assert from "node:assert/strict";
import { homology } from "../../geometry/homology.ts";
import { joinMeshes } from "../../geometry/mesh.ts";
import { box, mapped, torus } from "../../geometry/test_shapes.ts";
import { pointAt } from "../../geometry/vector.ts";
import { lsMethod } from "./ls.ts";

Deno.test("a torus gives one loop near its core circle, the same for a seed", async () => {
  const { skeleton, counts } = await lsMethod().run(torus(0.2, 64, 10));
  assert.deepEqual(homology(skeleton!).betti, [1, 1, 0]);
  assert(counts.v! >= 20 && counts.e === counts.v && counts.f === 0);
  skeleton!.radii.forEach((radius, v) => {
    const [x, y, z] = pointAt(skeleton!.positions, v);
    assert(Math.hypot(Math.hypot(x, y) - 1, z) < 0.1 && Math.abs(radius - 0.2) < 0.05);
  });
  assert.deepEqual((await lsMethod().run(torus(0.2, 64, 10))).skeleton, skeleton);
});

Deno.test("every part gets a piece, even one that seeding never reached", async () => {
  const parts = joinMeshes([torus(), mapped(box(), ([x, y, z]) => [x + 3, y, z])]);
  const { skeleton, warnings } = await lsMethod(1).run(parts);
  assert.equal(homology(skeleton!).betti[0], 2);
  assert.match(warnings![0], /ended seeding after 1 of 776/);
});
