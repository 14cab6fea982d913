import assert from "node:assert/strict";
import * as fc from "fast-check";
import { OptionError, ShapeError } from "../../base/errors.ts";
import { seededRandom } from "../../base/random.ts";
import { tubes } from "../../examples/tubes.ts";
import { elementsOf } from "../../geometry/medial_mesh.ts";
import { bounds, joinMeshes, type Mesh, shells, surfaceArea, triangleCorners } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { solidOf } from "../../geometry/solid.ts";
import { ball, box, hollowBall, mapped, torus } from "../../geometry/test_shapes.ts";
import { unionOf } from "../../geometry/union/manifold.ts";
import { add, type Vec3 } from "../../geometry/vector.ts";
import { bodiesOf } from "./bodies.ts";
import { decompose } from "./decompose.ts";
import { splitSkeleton } from "./split_skeleton.ts";
import { chair, CHAIR_SKELETON, skeletonOf } from "./test_parts.ts";

/** The paper's rule alone. */
const RULE = { joinSheets: false, joinLinks: false, minShare: 0 };

const volumeOf = (mesh: Mesh) => shells(mesh).reduce((sum, { volume }) => sum + volume, 0);

/** Each part is closed, the volumes add up, and a point of the shape lies in exactly one part. */
function assertPartition(mesh: Mesh, parts: Mesh[]) {
  assert.ok(Math.abs(parts.reduce((sum, part) => sum + volumeOf(part), 0) / volumeOf(mesh) - 1) < 1e-9);
  const whole = buildBvh(mesh), bvhs = parts.map((part) => solidOf(part).bvh);
  const { min, max } = bounds(mesh.positions), random = seededRandom(1);
  for (let i = 0; i < 1500; i++) {
    const p = min.map((low, k) => low + random() * (max[k] - low)) as Vec3;
    assert.equal(bvhs.filter((bvh) => windingNumber(bvh, p) !== 0).length, windingNumber(whole, p));
  }
}

Deno.test("a skeleton splits at forks, changes of dimension, pinches and seams, and nowhere else", () => {
  const sizes = (...cells: number[][]) =>
    splitSkeleton(skeletonOf(Array(Math.max(...cells.flat()) + 1).fill([0, 0, 0]), cells)).map((b) => b.length).sort();
  assert.deepEqual(sizes([0]), [1]);
  assert.deepEqual(sizes([0, 1], [1, 2], [2, 3], [0, 3]), [4]);
  assert.deepEqual(sizes([0, 1], [1, 2], [2, 3], [2, 4]), [1, 1, 2]);
  assert.deepEqual(sizes([0, 1, 2], [1, 2, 3], [3, 4], [4, 5], [5, 6]), [2, 3]);
  assert.deepEqual(sizes([0, 1, 2], [2, 3, 4]), [1, 1]);
  assert.deepEqual(sizes([0, 1, 2], [0, 1, 3], [0, 1, 4], [1, 4, 5]), [1, 1, 2]);
});

Deno.test("every edge and face of any complex is in exactly one branch, of one dimension", () => {
  const cell = fc.uniqueArray(fc.nat(8), { minLength: 2, maxLength: 3 });
  fc.assert(
    fc.property(fc.array(cell, { minLength: 1, maxLength: 12 }), (cells) => {
      const skeleton = skeletonOf(Array(9).fill([0, 0, 0]), cells), branches = splitSkeleton(skeleton);
      const names = (list: (readonly number[])[]) => list.filter((s) => s.length > 1).map(String).sort();
      assert.deepEqual(names(branches.flat()), names(elementsOf(skeleton)));
      assert.ok(branches.every((branch) => branch.every((s) => s.length === branch[0].length)));
    }),
    { seed: 1 },
  );
});

Deno.test("a chair falls into legs, seat, posts and rail, and its back is whole once links are joined", async () => {
  const mesh = await chair(), plain = await decompose(mesh, CHAIR_SKELETON, RULE);
  assert.deepEqual([plain.branches, plain.parts.length, plain.warnings], [8, 8, []]);
  assertPartition(mesh, plain.parts);

  const { parts, faceLabels, elementLabels, branches } = await decompose(mesh, CHAIR_SKELETON);
  assert.deepEqual([branches, parts.length], [8, 6]);
  assertPartition(mesh, parts);
  const labelsWhere = (test: (p: Vec3) => boolean) =>
    [...new Set(faceLabels.filter((_, t) => triangleCorners(mesh, t).every(test)))].sort();
  assert.deepEqual(labelsWhere(([, y]) => y > 0.5), [1]);
  assert.deepEqual(labelsWhere(([, y]) => y < -0.5), [2, 3, 4, 5]);
  assert.deepEqual(labelsWhere(([x, y]) => Math.abs(y) < 0.2 && Math.abs(x) > 0.99), [0]);
  // The seat keeps the vertices that it shares with its legs and posts.
  assert.deepEqual([...elementLabels.subarray(0, 4)], [0, 0, 0, 0]);
  for (const leg of parts.slice(2)) assert.ok(Math.abs(volumeOf(leg) / (0.2 * 0.2 * 1.5) - 1) < 0.2);
});

Deno.test("the parts do not depend on scale or position", async () => {
  const move = (p: Vec3) => p.map((x) => 1e-4 * x + 3) as Vec3, mesh = await chair();
  const { positions } = mapped({ ...CHAIR_SKELETON, triangles: new Uint32Array() }, move);
  const here = await decompose(mesh, CHAIR_SKELETON, { ...RULE, minShare: 0.1 });
  const there = await decompose(mapped(mesh, move), { ...CHAIR_SKELETON, positions }, { ...RULE, minShare: 0.1 });
  assert.ok(here.parts.length > 1 && here.parts.length < 8);
  assert.deepEqual(there.faceLabels, here.faceLabels);
  there.parts.forEach((part, i) => assert.ok(Math.abs(1e12 * volumeOf(part) / volumeOf(here.parts[i]) - 1) < 1e-4));
});

Deno.test("sheets that touch in a vertex are two parts, or one if joined", async () => {
  const skeleton = skeletonOf([[0, 0, 0], [-1, -0.4, 0], [-1, 0.4, 0], [1, -0.4, 0], [1, 0.4, 0]], [[0, 1, 2], [
    0,
    3,
    4,
  ]]);
  const mesh = box(2.4, 1.2, 0.2), { parts } = await decompose(mesh, skeleton, RULE);
  assert.equal(parts.length, 2);
  assertPartition(mesh, parts);
  assert.equal((await decompose(mesh, skeleton)).parts.length, 1);
});

Deno.test("a cut that reaches across a gap gives back what it shaved off", async () => {
  // A thin rod runs just above a wide slab, whose skeleton is far from it.
  const at = (mesh: Mesh, offset: Vec3) => mapped(mesh, (p) => add(p, offset));
  const rod = at(box(3.8, 0.2, 0.2), [0, 0.35, 0.8]), post = at(box(0.22, 0.4, 0.22), [-1.8, 0.27, 0.8]);
  const mesh = await unionOf([box(4, 0.4, 2), rod, post]);
  const points: Vec3[] = [[-1.8, 0, 0.8], [-1.8, 0, -0.8], [1.8, 0, -0.8], [-1.8, 0.35, 0.8], [1.8, 0.35, 0.8]];
  const { parts, warnings } = await decompose(mesh, skeletonOf(points, [[0, 1, 2], [0, 3], [3, 4]]), RULE);
  assert.deepEqual([parts.map((part) => shells(part).length), warnings], [[1, 1], []]);
  assertPartition(mesh, parts);
  assert.ok(bounds(parts[1].positions).min[1] > 0.1, "the rod has nothing of the slab");
});

Deno.test("a ring stays whole, separate bodies are parts, and a cavity stays in its body", async () => {
  const ring = Array.from({ length: 8 }, (_, k): Vec3 => [Math.cos(k * Math.PI / 4), Math.sin(k * Math.PI / 4), 0]);
  const whole = await decompose(torus(), skeletonOf(ring, ring.map((_, k) => [k, (k + 1) % 8])));
  assert.deepEqual([whole.parts.length, new Set(whole.faceLabels).size], [1, 1]);

  const mesh = joinMeshes([hollowBall(), mapped(ball(2), (p) => add(p, [5, 0, 0]))]);
  const { parts } = await decompose(mesh, skeletonOf([[0.75, 0, 0], [5, 0, 0]], []));
  assert.deepEqual(parts.map((part) => shells(part).length), [2, 1]);
  assert.ok(Math.abs(surfaceArea(parts[1]) - surfaceArea(ball(2))) < 1e-9);
});

Deno.test("a branch that owns no surface is merged, but still counted", async () => {
  const skeleton = skeletonOf([[0, 0, 0], [-2, 0, 0], [2, 0, 0], [0, 0.01, 0]], [[0, 1], [0, 2], [0, 3]]);
  const { branches, parts, elementLabels } = await decompose(box(5, 1, 1), skeleton, RULE);
  assert.deepEqual([branches, parts.length, Math.max(...elementLabels)], [3, 2, 1]);
});

Deno.test("decompose refuses bad input, and can be cancelled", async () => {
  const dot = skeletonOf([[0, 0, 0]], []);
  for (const options of [{ minshare: 1 }, { minShare: 5 }, { joinLinks: "yes" }]) {
    await assert.rejects(decompose(box(), dot, options as object), OptionError);
  }
  await assert.rejects(decompose(box(), skeletonOf([[9, 0, 0]], [])), /outside the mesh/);
  await assert.rejects(decompose(box(), { skeleton: dot } as never), /the skeleton: positions is missing/);
  await assert.rejects(decompose({ ...box(), triangles: box().triangles.slice(3) }, dot), ShapeError);
  await assert.rejects(decompose(box(), dot, { signal: AbortSignal.abort() }), { name: "AbortError" });
});

Deno.test("a trunk is one part however many limbs leave it, and an ear belongs to its head", async () => {
  const points = [[0, 0, 0], [0, 1.2, 0], [0, 3.1, 0], [0.7, 3.9, 0], [-0.7, 3.9, 0]];
  const limbs = [0, 1].flatMap((root) => [-3, 3].map((x) => [root, points.push([x, points[root][1], 0]) - 1]));
  const tube = (a, b, r) => [[...points[a], r], [...points[b], r]];
  const head = [[0, 3.05, 0, 0.95], [0, 3.15, 0, 0.95]], ears = [tube(2, 3, 0.3), tube(2, 4, 0.3)];
  const bear = await tubes("bear", [tube(0, 1, 1.2), head, ...ears, ...limbs.map(([a, b]) => tube(a, b, 0.35))], 0.15);
  const skeleton = skeletonOf(points, [[0, 1], [1, 2], [2, 3], [2, 4], ...limbs]);
  const { parts, branches } = await decompose(bear, skeleton);
  assert.deepEqual([branches, parts.length], [8, 6]);
  assertPartition(bear, parts);
});

Deno.test("two fingers that touch are two parts", () => {
  const points = [[0, 0, 0], [4, 0, 0], [2, -3, 0], [0, 3, 0], [2, 5, 0], [4, 3, 0]];
  const loop = skeletonOf(points, [[0, 1, 2], [0, 3], [3, 4], [4, 5], [1, 5]]), solid = solidOf(box(20, 20, 20));
  const countWith = (waist) =>
    bodiesOf(solid, { ...loop, radii: Float64Array.of(1, 1, 1, 0.5, waist, 0.5) }, splitSkeleton(loop)).branches.length;
  assert.deepEqual([countWith(0.1), countWith(0.4)], [3, 2]);
});
