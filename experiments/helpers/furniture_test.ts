import assert from "node:assert/strict";
import { bounds, triangleCorners } from "../../lib/geometry/mesh.ts";
import { solidOf } from "../../lib/geometry/solid.ts";
import { crossingTriangles } from "../../lib/repair/self_intersections.ts";
import { furniture, type FurnitureName } from "./furniture.ts";
import { trefoil } from "../../lib/examples/knot.ts";

Deno.test("each piece of furniture is one solid on the floor, with its legs lowest and its back or top highest", async () => {
  const handles: Record<FurnitureName, number> = {
    "dining chair": 2,
    "office chair": 0,
    "sled chair": 4,
    "kitchen table": 3,
    "round table": 0,
    "trestle table": 3,
  };
  for (const name of Object.keys(handles) as FurnitureName[]) {
    const mesh = await furniture(name), isChair = name.endsWith("chair");
    assert.deepEqual(solidOf(mesh).betti, [1, handles[name], 0]);
    assert.ok(Math.abs(bounds(mesh.positions).min[1]) < 0.01);
    const upwards = mesh.faceLabels.map((label, t) => ({ label, y: triangleCorners(mesh, t)[0][1] }))
      .sort((a, b) => a.y - b.y).map(({ label }) => label);
    assert.deepEqual(
      [upwards[0], upwards.at(-1), new Set(upwards).size],
      isChair ? ["legs", "back", 3] : ["legs", "top", 2],
    );
  }
});

Deno.test("the trefoil is a solid ring that does not touch itself", () => {
  const { mesh, bvh, betti } = solidOf(trefoil());
  assert.deepEqual([betti, crossingTriangles(mesh, bvh)], [[1, 1, 0], []]);
});
