import assert from "node:assert/strict";
import { measure } from "../../diagram/metrics.ts";
import { homology } from "../../geometry/homology.ts";
import { torus } from "../../geometry/test_shapes.ts";
import { pointAt } from "../../geometry/vector.ts";
import { p2sMethod } from "./p2s_no_network.ts";

Deno.test("a hundred spheres find the core of a thin ring", async () => {
  const shape = torus(0.1), { counts, skeleton, reconstruction } = await p2sMethod().run(shape);
  assert.deepEqual([counts.v, counts.c, homology(skeleton!).betti.slice(0, 2)], [100, 400, [1, 1]]);
  const offCore = Array.from(skeleton!.radii, (_, v) => pointAt(skeleton!.positions, v))
    .map(([x, y, z]) => Math.hypot(Math.hypot(x, y) - 1, z)).sort((a, b) => a - b);
  assert(offCore[50] < 0.03 && offCore[99] < 0.1, `${offCore[50]} ${offCore[99]}`);
  assert(measure(shape, reconstruction!).eps < 0.7);
});
