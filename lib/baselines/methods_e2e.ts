import assert from "node:assert/strict";
import { measure } from "../diagram/metrics.ts";
import { homology } from "../geometry/homology.ts";
import { joinMeshes, shells } from "../geometry/mesh.ts";
import { mapped, torus } from "../geometry/test_shapes.ts";
import { coverageAxisMethod } from "./coverage_axis/coverage_axis.ts";
import { methodNamed } from "./methods.ts";

Deno.test("coverage-axis lays about the wanted number of balls along two rings", async () => {
  const rings = joinMeshes([torus(0.15), mapped(torus(0.15), ([x, y, z]) => [x, y, z + 1])]);
  const { skeleton, counts, reconstruction } = await coverageAxisMethod({ vertices: 80 }).run(rings);
  assert(Math.abs(counts.v! - 80) <= 8);
  assert.deepEqual(homology(skeleton!).betti, [2, 2, 0]);
  assert.deepEqual(shells(reconstruction!).map(({ genus }) => genus), [1, 1]);
  assert(measure(rings, reconstruction!).eps < 0.5);
});

Deno.test("the paper's search meets a budget, alone and with its primitives", async () => {
  const method = methodNamed("msd-paper", { budget: 20 }), ring = torus(0.15);
  const { skeleton, counts, warnings } = await method.findSkeleton!(ring);
  assert(counts.d >= 18 && counts.d <= 20);
  assert.deepEqual([homology(skeleton).betti, warnings], [[1, 1, 0], []]);
  const { diagram, reconstruction } = await method.run(ring, { threads: 1, fit: { directions: 200 } });
  assert(diagram!.primitives.length >= 18 && diagram!.primitives.length <= 20);
  assert(measure(ring, reconstruction!).eps < 0.1);
});

Deno.test("coverage-axis-pp joins its balls into a loop within a budget", async () => {
  const { skeleton, counts, warnings } = await methodNamed("coverage-axis-pp", { budget: 30 }).findSkeleton!(
    torus(0.1),
  );
  assert(counts.d >= 27 && counts.d <= 30);
  assert.deepEqual([homology(skeleton).betti, warnings], [[1, 1, 0], []]);
  assert(skeleton.radii.every((radius) => Math.abs(radius - 0.1) < 0.01));
});
