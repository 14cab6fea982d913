import assert from "node:assert/strict";
import * as fc from "fast-check";
import { crossedTriangle } from "../geometry/crossings.ts";
import { joinMeshes, shells, surfaceArea, triangleCorners } from "../geometry/mesh.ts";
import { seededRandom } from "../geometry/random.ts";
import { clearance, solidOf, staysInside } from "../geometry/solid.ts";
import { ball, box, lumpyBall, mapped, torus, triangleKeys } from "../geometry/test_shapes.ts";
import { cornersOf } from "../primitives/element.ts";
import { elementOf } from "../primitives/test_elements.ts";
import { claimOf } from "./claim.ts";
import { cutTarget } from "./cut_target.ts";
import { facingOf } from "./facing.ts";
import { facesAwayExactly } from "./facing_exact.ts";
import { refinePrimitive, ventPrimitive } from "./refine.ts";
import { shareOut } from "./share_out.ts";
import { assertPrimitive } from "./test_checks.ts";
import { blocksAny, ventsOf } from "./voids.ts";

const FIT = { w: 10, growthSteps: 25, directions: 200 };
const inside = (solid, corners) => elementOf(...corners.map((p) => [...p, clearance(solid, p)]));
const refined = (solid, element) => refinePrimitive(solid, element, claimOf(solid, element, FIT).triangles, FIT);

Deno.test("an element that sees the whole target becomes the target, for all three types", () => {
  const solid = solidOf(lumpyBall());
  for (const count of [1, 2, 3]) {
    const { mesh } = refined(solid, inside(solid, [[0.1, 0, 0], [-0.1, 0.1, 0], [0, -0.1, 0.1]].slice(0, count)));
    assert.deepEqual(triangleKeys(mesh), triangleKeys(solid.mesh));
  }
});

Deno.test("a refined primitive carries target triangles, has one radius per direction and stays inside", () => {
  const rough = (random) => mapped(torus(0.45, 60, 24), (p) => p.map((x) => x + 0.035 * (random() - 0.5)));
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 3 }), (seed, count) => {
      const random = seededRandom(seed), solid = solidOf(rough(random));
      const corners = Array.from({ length: count }, () => {
        const angle = random(), radius = 0.75 + 0.5 * random();
        return [radius * Math.cos(angle), radius * Math.sin(angle), 0.4 * (random() - 0.5)];
      });
      fc.pre(count === 1 || staysInside(solid, corners));
      const element = inside(solid, corners), { mesh, carried, degraded } = refined(solid, element);
      assert.equal(degraded, false);
      assertPrimitive(element, mesh, solid);
      assert.ok(carried.length > 50);
      assert.equal(triangleKeys(mesh).intersection(triangleKeys(solid.mesh)).size, carried.length);
      for (let t = 0; t < mesh.triangles.length / 3; t++) {
        assert.equal(crossedTriangle(solid.bvh, ...triangleCorners(mesh, t)), -1);
      }
    }),
    { seed: 1, numRuns: 24 },
  );
});

Deno.test("floating-point and rational facing agree", () => {
  const verdicts = new Set();
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 3 }), (seed, count) => {
      const random = seededRandom(seed), point = () => [0, 1, 2].map(() => Math.floor(256 * random()) / 64);
      const element = elementOf(...Array.from({ length: count }, () => [...point(), 1])),
        triangle = [point(), point(), point()];
      const cosine = facingOf(element)(...triangle);
      fc.pre(Math.abs(cosine) > 1e-9);
      assert.equal(facesAwayExactly(cornersOf(element), triangle), cosine > 0);
      verdicts.add(`${count} ${cosine > 0}`);
    }),
    { seed: 2, numRuns: 300 },
  );
  assert.equal(verdicts.size, 6);
});

Deno.test("a sliver one bit wide is decided exactly", () => {
  // Its plane cuts the edge, so only the feet under it can tell.
  const edge = [[-9, 0, 0], [9, 0, 0]], [a, b, c] = [[0, 0, 1], [1, 0, 2], [0.5, 2 ** -60, 1.5]];
  assert.equal(facingOf(elementOf(...edge.map((p) => [...p, 1])))(a, b, c), -Infinity);
  assert.deepEqual([facesAwayExactly(edge, [a, b, c]), facesAwayExactly(edge, [b, a, c])], [true, false]);
});

Deno.test("large triangles are cut without moving the surface, and small ones are left", () => {
  const element = elementOf([0, 0, 0, 0.5]),
    cut = cutTarget(solidOf(box()), [element]),
    [{ volume, genus }] = shells(cut);
  assert.ok(
    cut.triangles.length > 3000 && genus === 0 && Math.abs(volume - 1) + Math.abs(surfaceArea(cut) - 6) < 1e-11,
  );
  const fine = solidOf(ball(5));
  assert.equal(cutTarget(fine, [element]), fine.mesh);
});

Deno.test("sharing out loses no claimed triangle, and stores few twice", () => {
  const solid = solidOf(lumpyBall()), count = solid.mesh.triangles.length / 3;
  const claims = [[0.3, 0, 0], [-0.3, 0, 0], [0, 0.3, 0], [0, -0.3, 0]].map((p) =>
    claimOf(solid, inside(solid, [p]), FIT)
  );
  const kept = shareOut(solid.mesh, claims).flatMap((patch) => [...patch]);
  assert.equal(new Set(kept).size, count);
  assert.ok(kept.length < 1.7 * count && claims.every(({ triangles }) => triangles.length > 0.9 * count));
});

Deno.test("a vent through a carried triangle leaves a small pit, and a sound primitive", () => {
  const solid = solidOf(lumpyBall()), element = inside(solid, [[0.1, 0, 0]]), whole = refined(solid, element);
  const bubble = mapped(ball(1), ([x, y, z]) => [0.31 - x / 100, 0.2 - y / 100, 0.75 - z / 100]);
  const vents = ventsOf(solid, joinMeshes([solid.mesh, bubble]), 0);
  assert.deepEqual([vents.length, ventsOf(solid, solid.mesh, 0).length, blocksAny(vents, whole.mesh)], [1, 0, true]);
  const { mesh, carried } = ventPrimitive(solid, element, whole, vents);
  assertPrimitive(element, mesh, solid);
  assert.ok(!blocksAny(vents, mesh) && carried.length > 0.97 * whole.carried.length);
});
