import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Ray, Triangle, Vector3 } from "three";
import { seededRandom } from "../../base/random.ts";
import { joinMeshes, triangleCorners } from "../mesh.ts";
import { segmentMeetsTriangle, trianglesCross } from "../predicates.ts";
import { box, hollowBall, mapped, subdivided } from "../test_shapes.ts";
import { buildBvh, buildPointBvh, flatBvh } from "./bvh.ts";
import { distanceToSurface, trianglesNearBox } from "./bvh_queries.ts";
import { crossedTriangle, crossesTarget, segmentMeetsSurface, windingNumber } from "./crossings.ts";
import { rayCaster } from "./ray_caster.ts";

/** Calls back with a random soup of triangles and a source of points, at a random scale. */
function forSoups(seed, check) {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 1, max: 150 }),
      fc.constantFrom(1e-28, 1e-9, 1, 1e9, 1e24),
      (draw, count, scale) => {
        const random = seededRandom(draw), point = () => [0, 1, 2].map(() => scale * random());
        const near = (p) => p.map((x) => x + 0.3 * scale * (random() - 0.5));
        const triangles = Array.from({ length: count }, point).map((p) => [p, near(p), near(p)]);
        const mesh = {
          positions: Float64Array.from(triangles.flat(2)),
          triangles: new Uint32Array(3 * count).map((_, i) => i),
        };
        for (let i = 0; i < 10; i++) check({ bvh: buildBvh(mesh), triangles, point, scale });
      },
    ),
    { seed, numRuns: 30 },
  );
}

const vector = (p) => new Vector3(...p);

Deno.test("rays hit what three.js hits first", () =>
  forSoups(1, ({ bvh, triangles, point, scale }) => {
    const origin = vector(point()), ray = new Ray(origin, vector(point()).sub(origin).normalize());
    const hits = triangles.map((t) =>
      ray.intersectTriangle(...t.map(vector), false, new Vector3())?.distanceTo(origin)
    );
    const expected = Math.min(5 * scale, ...hits.filter((hit) => hit !== undefined));
    assert.ok(Math.abs(rayCaster(bvh)(...origin, ...ray.direction, 5 * scale) - expected) < 1e-9 * scale);
    const far = ray.at(-1e5 * scale, new Vector3()), before = ray.at(-2 * scale, new Vector3());
    const [fromFar, fromNear] = [far, before].map((p) => rayCaster(bvh)(...p, ...ray.direction, Infinity));
    assert.ok(fromFar === fromNear || Math.abs(fromFar - fromNear - (1e5 - 2) * scale) < 1e-6 * scale);
  }));

Deno.test("distances are those of three.js", () =>
  forSoups(2, ({ bvh, triangles, point, scale }) => {
    const p = vector(point()), closest = new Float64Array(4);
    const all = triangles.map((t) =>
      new Triangle(...t.map(vector)).closestPointToPoint(p, new Vector3()).distanceTo(p)
    );
    assert.ok(Math.abs(distanceToSurface(bvh, ...p, closest) - Math.min(...all)) < 1e-9 * scale);
    assert.equal(closest[3], all.indexOf(Math.min(...all)));
  }));

Deno.test("a tree of one leaf, one point or nothing answers too", () => {
  assert.equal(rayCaster(flatBvh(box(2, 2, 2)))(0, 0, 0, 0, 0, 1, 9), 1);
  assert.equal(distanceToSurface(flatBvh(box(2, 2, 2)), 0, 0, 5), 4);
  assert.equal(distanceToSurface(buildPointBvh(new Float64Array(3)), 3, 4, 0), 5);
  assert.equal(distanceToSurface(buildPointBvh(new Float64Array()), 3, 4, 0, undefined, 7), 7);
  assert.equal(distanceToSurface(buildBvh(box()), 1e29, 0, 0), 1e29);
});

Deno.test("pruning never changes an exact answer", () =>
  forSoups(3, ({ bvh, triangles, point }) => {
    const [p, q, r] = [point(), point(), point()];
    assert.equal(segmentMeetsSurface(bvh, p, q), triangles.some((t) => segmentMeetsTriangle(p, q, ...t)));
    assert.equal(crossedTriangle(bvh, p, q, r) >= 0, triangles.some((t) => trianglesCross(p, q, r, ...t)));
    assert.equal(crossesTarget(bvh, p, q, r), triangles.some((t) => trianglesCross(p, q, r, ...t)));
    // A mere touch, at the middle of a side, lies on the edge of every separating test.
    const touch = triangles[0][0].map((x, k) => (x + triangles[0][1][k]) / 2);
    assert.equal(crossesTarget(bvh, touch, q, r), triangles.some((t) => trianglesCross(touch, q, r, ...t)));
    const min = p.map((x, k) => Math.min(x, q[k])), max = p.map((x, k) => Math.max(x, q[k]));
    const found = trianglesNearBox(bvh, min, max), inBox = (c) => c.every((x, k) => x >= min[k] && x <= max[k]);
    assert.ok(triangles.every((t, i) => !t.some(inBox) || found.includes(i)));
  }));

Deno.test("no ray slips through a vertex or an edge", () => {
  const mesh = subdivided(box(), 2), bvh = buildBvh(mesh), far = buildBvh(mapped(mesh, (p) => p.map((x) => x + 1e9)));
  for (const p of Array.from({ length: mesh.triangles.length / 3 }, (_, t) => triangleCorners(mesh, t)[0])) {
    assert.ok(Math.abs(rayCaster(bvh)(0, 0, 0, ...p, 9) - 1) < 1e-9);
    assert.ok(Math.abs(rayCaster(bvh)(0, 0, 0, ...p, Infinity) - 1) < 1e-9);
    assert.ok(Math.abs(rayCaster(far)(1e9, 1e9, 1e9, ...p, 9) - 1) < 1e-9);
  }
});

Deno.test("winding numbers tell inside, outside, cavities and overlaps", () => {
  const hollow = buildBvh(hollowBall()),
    two = buildBvh(joinMeshes([box(), mapped(box(), (p) => p.map((x) => x + 0.25))]));
  assert.deepEqual([0, 0.75, 1.5].map((x) => windingNumber(hollow, [x, 0, 0])), [0, 1, 0]);
  assert.deepEqual([-0.5, -0.4, 0].map((x) => windingNumber(two, [x, 0, 0])), [0, 1, 2]);
});

Deno.test("triangles that only share a corner or a side do not cross", () => {
  const flat = [[0, 0, 0], [2, 0, 0], [0, 2, 0]], crosses = (...other) => trianglesCross(...flat, ...other);
  assert.equal(crosses([0, 0, 0], [2, 0, 0], [0, 0, 1]), false);
  assert.equal(crosses([0, 0, 0], [1, 1, 1], [0, 1, 1]), false);
  assert.equal(crosses([0, 0, 0], [0.5, 0.5, 1], [0.5, 0.5, -1]), true);
  assert.equal(crosses([0, 0, 0], [-1, 0, 0], [0, -1, 0]), false);
  assert.equal(crosses([0.1, 0.1, 0], [0.5, 0.1, 0], [0.1, 0.5, 0]), true);
  assert.equal(crosses([1, 1, 0], [3, 3, 1], [3, 3, -1]), true);
  assert.equal(crosses([1, 1 + 1e-15, 0], [3, 3, 1], [3, 3, -1]), false);
});
