import assert from "node:assert/strict";
import * as fc from "fast-check";
import { insphere, orient3d } from "robust-predicates";
import { circumcentre, delaunay } from "./delaunay.ts";
import { ball } from "./test_shapes.ts";
import { distance, pointAt } from "./vector.ts";

async function check(points) {
  const { positions, tetrahedra, neighbours } = await delaunay(Float64Array.from(points.flat()));
  const used = new Set([...tetrahedra].filter((v) => v < points.length).map((v) => points[v].join()));
  assert.equal(used.size, new Set(points.map((p) => p.join())).size, "every distinct point is a vertex");
  assert.equal(neighbours.filter((t) => t < 0).length, 4, "only the enclosing tetrahedron's faces are open");
  for (let t = 0; t < tetrahedra.length / 4; t++) {
    const own = [...tetrahedra.subarray(4 * t, 4 * t + 4)], corners = own.flatMap((v) => pointAt(positions, v));
    assert.ok(orient3d(...corners) > 0);
    for (const p of points) assert.ok(insphere(...corners, ...p) >= 0, "circumspheres are empty");
    for (let k = 0; k < 4; k++) {
      const u = neighbours[4 * t + k];
      if (u < 0) continue;
      const other = [...tetrahedra.subarray(4 * u, 4 * u + 4)];
      assert.deepEqual(own.filter((v) => !other.includes(v)), [own[k]]);
      assert.ok(neighbours.subarray(4 * u, 4 * u + 4).includes(t));
    }
  }
}

const cloud = (coordinate) =>
  fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1, maxLength: 60, size: "max" });

Deno.test("scattered points get empty circumspheres, at any scale", () =>
  fc.assert(
    fc.asyncProperty(
      cloud(fc.noBias(fc.integer({ min: -1e6, max: 1e6 }))),
      fc.constantFrom(1e-15, 1e-6, 1e3),
      (points, scale) => check(points.map((p) => p.map((x) => x * scale))),
    ),
    { seed: 1, numRuns: 40 },
  ));

Deno.test("so do lattice points, which repeat and are coplanar and cospherical", () =>
  fc.assert(fc.asyncProperty(cloud(fc.integer({ min: 0, max: 3 })), check), { seed: 2, numRuns: 40 }));

Deno.test("points on a sphere have Voronoi vertices at its centre", async () => {
  const { positions } = ball(1), cells = await delaunay(positions), count = positions.length / 3;
  const centres = Array.from({ length: cells.tetrahedra.length / 4 }, (_, t) => t)
    .filter((t) => cells.tetrahedra.subarray(4 * t, 4 * t + 4).every((v) => v < count))
    .map((t) => distance(circumcentre(cells, t), [0, 0, 0]));
  assert.ok(centres.filter((away) => away < 1e-9).length > 0.7 * centres.length);
});
