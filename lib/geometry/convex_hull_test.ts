import assert from "node:assert/strict";
import * as fc from "fast-check";
import { convexHull, hullVolume } from "./convex_hull.ts";
import { bounds, shells, triangleCorners, twinHalfedges } from "./mesh.ts";
import { manifoldLibrary } from "./union/manifold.ts";
import { addScaled, areaNormal, dot, sub, unit, type Vec3 } from "./vector.ts";

const step = fc.integer({ min: 0, max: 4 }),
  latticePoints = fc.array(fc.tuple(step, step, step), { maxLength: 60, size: "max" });

Deno.test("lattice points, with all their ties, give a closed hull that holds them, at any scale", async () => {
  const { Manifold } = await manifoldLibrary();
  fc.assert(
    fc.property(latticePoints, fc.constantFrom(1e-9, 1, 1e9), (lattice: Vec3[], size) => {
      const points = lattice.map((p) => addScaled([0, 0, 0], p, size)), hull = convexHull(points);
      const peer = Manifold.hull(lattice), volume = peer.volume();
      peer.delete();
      assert(Math.abs(hullVolume(points) / size ** 3 - volume) < 1e-3);
      if (hull.triangles.length === 0) return;
      assert(twinHalfedges(hull.triangles, hull.positions.length / 3).every((twin) => twin >= 0));
      assert.deepEqual(shells(hull).map(({ genus }) => genus), [0]);
      for (let t = 0; t < hull.triangles.length / 3; t++) {
        const [a, b, c] = triangleCorners(hull, t), normal = areaNormal(a, b, c);
        // Rounding can make a triangle of three points in a line, which has no plane.
        if (Math.hypot(...normal) < 1e-9 * size ** 2) continue;
        assert(points.every((p) => dot(unit(normal), sub(p, a)) <= 1e-5 * bounds(hull.positions).size));
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("points without volume have no hull", () => {
  const flat: Vec3[][] = [[], [[1, 2, 3]], [[0, 0, 0], [1, 1, 1], [2, 2, 2]], [[0, 0, 1], [1, 0, 1], [0, 1, 1], [
    1,
    1,
    1,
  ]]];
  for (const points of flat) assert.deepEqual([convexHull(points).triangles.length, hullVolume(points)], [0, 0]);
});
