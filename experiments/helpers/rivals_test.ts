import assert from "node:assert/strict";
import { measure } from "../../lib/diagram/metrics.ts";
import { ball } from "../../lib/geometry/test_shapes.ts";
import { throughDraco } from "./draco.ts";
import { errorAt } from "./rivals.ts";

Deno.test("Draco gives the mesh back to within its step, in fewer bytes for fewer bits", async () => {
  const mesh = ball(3), coarse = await throughDraco(mesh, 8), fine = await throughDraco(mesh, 14);
  assert.ok(coarse.bytes < fine.bytes && fine.mesh.triangles.length === mesh.triangles.length);
  assert.ok(measure(mesh, fine.mesh).hausdorff < 100 / 2 ** 14);
});

Deno.test("a curve is read on logarithmic axes, and not beyond its ends", () => {
  const curve = [{ parameters: 4, eps: 16 }, { parameters: 1, eps: 1 }];
  assert.deepEqual([0.5, 1, 2, 4, 5].map((x) => errorAt(curve, x)), [undefined, 1, 4, 16, undefined]);
});
