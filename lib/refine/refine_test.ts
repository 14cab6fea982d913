import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkpointFor } from "../base/progress.ts";
import { seededRandom } from "../base/random.ts";
import { joinMeshes, nextHalfedge, shells, surfaceArea, triangleCorners, volumeOf } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { crossedTriangle, windingNumber } from "../geometry/queries/crossings.ts";
import { clearance, solidOf, staysInside } from "../geometry/solid.ts";
import { box, capsule, lumpyBall, mapped, torus, triangleKeys } from "../geometry/test_shapes.ts";
import { distanceAt } from "../geometry/vector.ts";
import { cornersOf } from "../primitives/element.ts";
import { elementOf } from "../primitives/test_elements.ts";
import { block } from "../repair/test_solids.ts";
import { withShortEdges } from "./cut_target.ts";
import { facingOf } from "./facing.ts";
import { facesAwayExactly } from "./facing_exact.ts";
import { grow } from "./grow.ts";
import { refinePrimitive } from "./refine.ts";
import { isSphere } from "./remesh.ts";
import { Assignment } from "./assignment.ts";
import { Visibility } from "./visibility.ts";
import { assertPrimitive } from "./test_checks.ts";

const FIT = { w: 10, growthSteps: 25, directions: 200 };
const inside = (solid, corners) => elementOf(...corners.map((p) => [...p, clearance(solid, p)]));

function refined(solid, element) {
  const sight = new Visibility(solid, element, FIT),
    all = new Uint32Array(solid.mesh.triangles.length / 3).map((_, t) => t);
  return refinePrimitive(solid, element, all.filter((t) => sight.view(triangleCorners(solid.mesh, t)) > 0), FIT);
}

async function assigned(solid, elements) {
  const assignment = new Assignment(solid, new Map(), 3.5), visible = elements.map((e) => new Visibility(solid, e));
  assignment.setElements(visible);
  await assignment.run(checkpointFor("refine"));
  return { assignment, patches: visible.map((element) => assignment.patchOf(element)) };
}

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
      const element = inside(solid, corners), { mesh, carried, isDegraded } = refined(solid, element);
      assert.equal(isDegraded, false);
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

Deno.test("a triangle that one element sees whole is not cut", async () => {
  const { assignment, patches } = await assigned(solidOf(box()), [elementOf([0, 0, 0, 0.5])]);
  assert.deepEqual([assignment.target.toMesh().triangles.length, patches[0].length], [36, 12]);
});

Deno.test("one that none sees whole is cut into few pieces, without moving the surface", async () => {
  const solid = solidOf(block());
  const { assignment, patches } = await assigned(
    solid,
    [[1.9, 0.9, 0.5], [0.9, 1.9, 0.5], [0.1, 0.1, 0.5]].map((p) => inside(solid, [p])),
  );
  const cut = assignment.target.toMesh(), [{ volume, genus }] = shells(cut), count = cut.triangles.length / 3;
  assert.ok(count > 20 && count < 400, `${count} triangles`);
  assert.ok(genus === 0 && Math.abs(volume - 3) + Math.abs(surfaceArea(cut) - 14) < 1e-11);
  assert.ok(new Set(patches.flat()).size > 0.9 * count);
});

Deno.test("edges can be cut to a length", () => {
  const cut = withShortEdges(box(), 0.1);
  assert.ok(cut.triangles.every((v, h) => distanceAt(cut.positions, v, cut.triangles[nextHalfedge(h)]) <= 0.1));
  assert.ok(Math.abs(surfaceArea(cut) - 6) < 1e-11);
});

Deno.test("assignment loses no triangle in view, and stores few twice", async () => {
  const solid = solidOf(lumpyBall()), count = solid.mesh.triangles.length / 3;
  const elements = [[0.3, 0, 0], [-0.3, 0, 0], [0, 0.3, 0], [0, -0.3, 0]].map((p) => inside(solid, [p]));
  const kept = (await assigned(solid, elements)).patches.flat();
  assert.equal(new Set(kept).size, count);
  assert.ok(kept.length < 1.7 * count);
});

Deno.test("growing takes in its point, and leaves a sound primitive that has only grown", () => {
  const solid = solidOf(capsule(12)), element = inside(solid, [[0, 0, 0]]), point = [4.2, 0.1, 0.2];
  const before = refinePrimitive(solid, element, new Uint32Array(), FIT);
  const [after, met] = grow(solid, element, before, [{ point, normal: [1, 0, 0], margin: 0.5 }]);
  assert.deepEqual(met, [true]);
  assert.deepEqual([before, after].map(({ mesh }) => windingNumber(buildBvh(mesh), point)), [0, 1]);
  assertPrimitive(element, after.mesh, solid);
  assert.ok(volumeOf(after.mesh) > volumeOf(before.mesh));
});

Deno.test("a patch that cannot be set in leaves the fit, held inside, and says so", () => {
  const solid = solidOf(lumpyBall()), element = inside(solid, [[0.1, 0, 0]]);
  // Twice round the element is no primitive.
  const twice = solidOf(joinMeshes([solid.mesh, mapped(solid.mesh, (p) => p.map((x) => 1.5 * x))]));
  const all = new Uint32Array(twice.mesh.triangles.length / 3).map((_, t) => t);
  const { mesh, carried, isDegraded } = refinePrimitive(twice, element, all, FIT);
  assert.deepEqual([isDegraded, carried.length], [true, 0]);
  assertPrimitive(element, mesh, solid);
});

Deno.test("two spheres pinched together at two vertices are no sphere", () => {
  const octahedron = (ring) => ring.flatMap((v, k) => [0, v, ring[(k + 1) % 4], 1, ring[(k + 1) % 4], v]);
  const one = octahedron([2, 3, 4, 5]), points = Array(10);
  assert.ok(isSphere({ points, triangles: one }));
  assert.ok(!isSphere({ points, triangles: [...one, ...octahedron([6, 7, 8, 9])] }));
});
