import assert from "node:assert/strict";
import * as fc from "fast-check";
import { OptionError } from "../../base/errors.ts";
import { elementName, elementsOf } from "../../geometry/medial_mesh.ts";
import { joinMeshes } from "../../geometry/mesh.ts";
import { ball, box, hollowBall, mapped, plate, subdivided, torus } from "../../geometry/test_shapes.ts";
import { skeletonOf } from "../pose/test_limbs.ts";
import { nearestElements } from "./nearest_elements.ts";
import { signedDistance, signedDistanceTo } from "./signed_distance.ts";
import { localThickness } from "./thickness.ts";

Deno.test("signed distances are those of the union, not of the primitives that it hides", async () => {
  // The two overlap, and together make a box of 5 by 2 by 2.
  const primitives = [-1, 1].map((shift, v) => ({
    element: [v],
    ...mapped(box(3, 2, 2), ([x, y, z]) => [x + shift, y, z]),
  }));
  const distances = await signedDistance({ skeleton: skeletonOf([[-1, 0, 0], [1, 0, 0]], []), primitives });
  // On a grid, so that rays meet edges and corners.
  const coordinate = fc.integer({ min: -12, max: 12 }).map((n) => n / 4);
  const property = fc.property(fc.tuple(coordinate, coordinate, coordinate), (p) => {
    const beyond = p.map((x, k) => Math.abs(x) - [2.5, 1, 1][k]);
    const expected = Math.hypot(...beyond.map((x) => Math.max(x, 0))) + Math.min(Math.max(...beyond), 0);
    assert.ok(Math.abs(distances(Float64Array.from(p))[0] - expected) < 1e-8);
  });
  fc.assert(property, { seed: 1, numRuns: 500, examples: [[[0, 0, 0]]] });
  assert.deepEqual(distances([]), new Float64Array());
  for (const wrong of [[1, 2], [0, 0, NaN], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], undefined]) {
    assert.throws(() => distances(wrong), OptionError);
  }
});

Deno.test("a cavity is outside", () => {
  const distances = signedDistanceTo(hollowBall())([0, 0, 0, 0.75, 0, 0, 2, 0, 0]);
  [0.5, -0.25, 1].forEach((expected, i) => assert.ok(Math.abs(distances[i] - expected) < 0.01));
});

Deno.test("the nearest element is a vertex wherever its edges and faces only tie with it", () => {
  const skeleton = skeletonOf([[0, 0, 0], [2, 0, 0], [0, 2, 0], [5, 0, 0], [9, 9, 9]], [[0, 1, 2], [1, 3]]);
  const expected = {
    f0_1_2: [0.5, 0.5, 3, 1, -1, 0],
    e1_3: [4, 1, 0],
    v0: [-1, -1, 0],
    v1: [2, -1, 0],
    v3: [6, 0, 1],
    v4: [8, 8, 8],
  };
  const nearest = nearestElements({ skeleton, primitives: [] }), names = elementsOf(skeleton).map(elementName);
  for (const [name, points] of Object.entries(expected)) for (const i of nearest(points)) assert.equal(names[i], name);
});

Deno.test("thickness is that of the wall at every vertex, edges and corners included", async () => {
  const beside = joinMeshes([ball(2), mapped(ball(2), ([x, y, z]) => [x / 10 + 1.11, y / 10, z / 10])]);
  const cases = [
    [plate(), () => 0.06],
    [subdivided(plate(), 3), () => 0.06],
    [subdivided(box(), 2), () => 1],
    [torus(), () => 0.6],
    [hollowBall(), () => 0.5],
    [beside, (v: number) => 6 * v < beside.positions.length ? 2 : 0.2],
  ] as const;
  for (const [mesh, expected] of cases) {
    (await localThickness(mesh)).forEach((found, v) =>
      assert.ok(Math.abs(found / expected(v) - 1) < 0.07, `${found} for ${expected(v)}`)
    );
  }
});

Deno.test("thickness follows a taper", async () => {
  const wedge = mapped(subdivided(box(10, 10, 1), 4), ([x, y, z]) => [x, y, z * (0.6 + x / 10)]);
  (await localThickness(wedge)).forEach((found, v) =>
    assert.ok(Math.abs(found - 0.6 - wedge.positions[3 * v] / 10) < 0.08)
  );
});
