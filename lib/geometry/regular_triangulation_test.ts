import assert from "node:assert/strict";
import * as fc from "fast-check";
import { regularTriangulation } from "./regular_triangulation.ts";
import { distance, scale, type Vec3 } from "./vector.ts";

const step = fc.nat(4), site = fc.tuple(fc.tuple(step, step, step), fc.nat(3));

Deno.test("no point has less power at a centre than the corners do, on lattices full of ties", async () => {
  const sites = fc.array(site, { minLength: 1, maxLength: 50, size: "max" });
  await fc.assert(
    fc.asyncProperty(sites, fc.constantFrom(1e-9, 1, 1e9), async (sites: [Vec3, number][], size) => {
      const points = Float64Array.from(sites.flatMap(([p]) => scale(p, size)));
      const cells = await regularTriangulation(points, Float64Array.from(sites, ([, weight]) => weight * size ** 2));
      cells.forEach(({ corners, neighbours, centre }, t) => {
        neighbours.forEach((u, k) => {
          if (u < 0) return assert(corners.toSpliced(k, 1).every((v) => v >= sites.length));
          assert.deepEqual(
            cells[u].corners.toSpliced(cells[u].neighbours.indexOf(t), 1).sort(),
            corners.toSpliced(k, 1).sort(),
          );
        });
        const at = scale(centre, 1 / size), powers = sites.map(([p, weight]) => distance(p, at) ** 2 - weight);
        const slack = 1e-5 * (1 + Math.hypot(...at)) + 1e-12 * Math.hypot(...at) ** 2;
        for (const v of corners) assert(v >= sites.length || powers[v] <= Math.min(...powers) + slack);
      });
    }),
    { seed: 1, numRuns: 100 },
  );
});

Deno.test("a light point between heavy ones is hidden, and a heavy one is not", async () => {
  const line = Float64Array.of(-1, 0, 0, 0, 0, 0, 1, 0, 0);
  const shown = async (weight: number) =>
    (await regularTriangulation(line, Float64Array.of(2, weight, 2))).some(({ corners }) => corners.includes(1));
  assert.deepEqual([await shown(0.9), await shown(1.1)], [false, true]);
});
