import assert from "node:assert/strict";
import { homology } from "../../geometry/homology.ts";
import { shells, volumeOf } from "../../geometry/mesh.ts";
import { ball, plate, torus } from "../../geometry/test_shapes.ts";
import { pointAt } from "../../geometry/vector.ts";
import { withShortEdges } from "./samples.ts";
import { vmasMethod } from "./vmas.ts";

Deno.test("a ring gets a loop of spheres on its core, within a budget", async () => {
  const { skeleton, counts } = await vmasMethod().findSkeleton(torus(0.2, 64, 32), { budget: 20 });
  assert(counts.d >= 18 && counts.d <= 20);
  assert.deepEqual(homology(skeleton).betti, [1, 1, 0]);
  skeleton.radii.forEach((radius, v) => {
    const [x, y, z] = pointAt(skeleton.positions, v);
    assert(Math.hypot(Math.hypot(x, y) - 1, z) < 0.02 && Math.abs(radius - 0.2) < 0.02);
  });
});

Deno.test("a plate of eight vertices is sampled all over, and its spheres lie in its middle plane", async () => {
  const fine = withShortEdges(plate());
  assert.deepEqual(shells(fine).map(({ genus }) => genus), [0]);
  assert(fine.positions.length > 3 * 2000 && Math.abs(volumeOf(fine) / volumeOf(plate()) - 1) < 1e-9);
  const { skeleton, counts } = await vmasMethod({ vertices: 6 }).findSkeleton(plate());
  assert(counts.v === 6 && counts.f > 0);
  skeleton.radii.forEach((radius, v) =>
    assert(Math.abs(skeleton.positions[3 * v + 2]) + Math.abs(radius - 0.03) < 1e-4)
  );
});

Deno.test("one sphere fills a ball", async () => {
  const { skeleton } = await vmasMethod({ vertices: 1 }).findSkeleton(ball());
  assert(Math.hypot(...skeleton.positions) < 0.05 && Math.abs(skeleton.radii[0] - 1) < 0.05);
});
