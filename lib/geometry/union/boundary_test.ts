import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkpointFor } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { DisjointSets } from "../disjoint_sets.ts";
import { bettiOfShells, joinMeshes, nextHalfedge, shells, surfaceArea, twinHalfedges, volumeOf } from "../mesh.ts";
import { ball, box, mapped, subdivided, tossed, triangleKeys } from "../test_shapes.ts";
import { solidBoundary, unionBoundary } from "./boundary.ts";
import { unionOf } from "./manifold.ts";
import { withoutDoubleEdges } from "./sheets.ts";

const checkpoint = checkpointFor("reconstruct");

function assertClosed({ positions, triangles }) {
  assert.ok(!twinHalfedges(triangles, positions.length / 3).includes(-1));
  assert.equal(new Set(Array.from(triangles, (v, h) => `${v} ${triangles[nextHalfedge(h)]}`)).size, triangles.length);
}

Deno.test("the union of random boxes and balls is the general boolean's", async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 14 }), async (seed, count) => {
      const random = seededRandom(seed);
      const part = () => random() < 0.3 ? mapped(ball(1), (p) => p.map((x) => x / 3)) : box(2, random(), 0.2);
      const meshes = Array.from({ length: count }, () => tossed(part(), random, 1));
      const ours = await unionBoundary(meshes, checkpoint), theirs = await unionOf(meshes);
      assertClosed(ours);
      assert.ok(Math.abs(volumeOf(ours) - volumeOf(theirs)) < 1e-9);
      assert.deepEqual(bettiOfShells(shells(ours)), bettiOfShells(shells(theirs)));
      bettiOfShells(shells(ours)).forEach((count, k) => count > +(k === 0) && seen.add(k));
    }),
    { seed: 1, numRuns: 60 },
  );
  assert.equal(seen.size, 3, "some have several parts, some handles and some voids");
});

/** The unit ball, shrunk on one side. */
const lopsided = (side) => mapped(ball(2), (p) => side * p[0] > 0.4 ? p.map((x) => x * (0.6 + side / 17)) : p);

Deno.test("shared triangles count once, and come through as they are", async () => {
  const union = await unionBoundary([lopsided(1), lopsided(-1)], checkpoint);
  assert.deepEqual(triangleKeys(union), triangleKeys(ball(2)));
});

const triple = (n) => fc.tuple(n, n, n);
const BRICK = fc.tuple(triple(fc.nat(2)), triple(fc.integer({ min: 1, max: 3 })), fc.nat(1));
const brickOf = ([low, sides, detail]) =>
  mapped(subdivided(box(...sides), detail), (p) => p.map((x, k) => x + low[k] + sides[k] / 2));
const holds = ([low, sides], cell) => cell.every((x, k) => x >= low[k] && x < low[k] + sides[k]);
/** It keeps volumes and ties, and leaves no face parallel to an axis. */
const sheared = (mesh) => mapped(mesh, ([x, y, z]) => [x + y + z, x + 2 * y + 3 * z, x + 3 * y + 6 * z]);
const CELLS = Array.from({ length: 343 }, (_, i) => [i % 7 - 1, (i / 7 | 0) % 7 - 1, (i / 49 | 0) - 1]);

/** What counting says of a set of cells, where those that share only an edge or a corner are apart. */
function factsOf(isSolid) {
  const solid = CELLS.map(isSolid), parts = new DisjointSets(343);
  const count = (offsets) => solid.filter((_, i) => offsets.every((offset) => solid[i + offset])).length;
  solid.forEach((_, i) => [1, 7, 49].forEach((step) => solid[i] && solid[i + step] && parts.union(i, i + step)));
  const volume = count([0]), pairs = count([0, 1]) + count([0, 7]) + count([0, 49]);
  const squares = count([0, 1, 7, 8]) + count([0, 1, 49, 50]) + count([0, 7, 49, 56]);
  const euler = volume - pairs + squares - count([0, 1, 7, 8, 49, 50, 56, 57]);
  // Six cells round a corner leave a hole of no width, which the surface closes.
  const rings = [0, 1, 7, 8].map((k) =>
    [0, 1, 7, 8, 49, 50, 56, 57].filter((offset) => offset !== k && offset !== 57 - k)
  );
  const holes = solid.flatMap((_, i) =>
    rings.filter((ring, n) =>
      ring.every((offset) => solid[i + offset]) && !solid[i + [0, 1, 7, 8][n]] && !solid[i + 57 - [0, 1, 7, 8][n]]
    )
  );
  const roots = solid.filter((isIn, i) => isIn && parts.find(i) === i);
  return { volume, area: 6 * volume - 2 * pairs, parts: roots.length, euler: euler + holes.length };
}

function assertBounds(mesh, { volume, area, parts, euler }, isSheared) {
  const [b0, b1, b2] = bettiOfShells(shells(mesh));
  assertClosed(mesh);
  assert.deepEqual([b0, b0 - b1 + b2], [parts, euler]);
  assert.ok(Math.abs(volumeOf(mesh) - volume) < 1e-9);
  assert.ok(isSheared || Math.abs(surfaceArea(mesh) - area) < 1e-9);
}

Deno.test("bricks on a grid unite to the cells that they cover, however they touch", async () => {
  const check = async (bricks, isSheared) => {
    const union = await unionBoundary(bricks.map(brickOf).map((mesh) => isSheared ? sheared(mesh) : mesh), checkpoint);
    assertBounds(union, factsOf((cell) => bricks.some((brick) => holds(brick, cell))), isSheared);
  };
  const cube = fc.tuple(triple(fc.nat(2)), fc.constant([1, 1, 1]), fc.nat(1));
  const bricks = fc.oneof(
    fc.array(BRICK, { minLength: 1, maxLength: 7 }),
    fc.array(cube, { minLength: 25, maxLength: 40 }),
  );
  await fc.assert(fc.asyncProperty(bricks, fc.boolean(), check), { seed: 2, numRuns: 30 });
});

Deno.test("a surface that meets itself bounds the cells that it winds round", async () => {
  const insideOut = ({ positions, triangles }) => ({ positions, triangles: triangles.toReversed() });
  const check = async (added, taken, isSheared) => {
    const mesh = joinMeshes([...taken.map(brickOf).map(insideOut), ...added.map(brickOf)]);
    const times = (bricks, cell) => bricks.filter((brick) => holds(brick, cell)).length;
    const solid = await solidBoundary(isSheared ? sheared(mesh) : mesh, checkpoint);
    assertBounds(withoutDoubleEdges(solid), factsOf((cell) => times(added, cell) > times(taken, cell)), isSheared);
  };
  const bricks = fc.array(BRICK, { minLength: 1, maxLength: 4 });
  await fc.assert(fc.asyncProperty(bricks, bricks, fc.boolean(), check), { seed: 3, numRuns: 40 });
});

Deno.test("tetrahedra on a grid have the general boolean's volume, also when rounding spoils their ties", async () => {
  const tetrahedron = fc.array(triple(fc.nat(2)), { minLength: 4, maxLength: 4 })
    .map((points) => ({
      positions: Float64Array.from(points.flat()),
      triangles: Uint32Array.of(0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2),
    }))
    .filter((mesh) => volumeOf(mesh) > 0.1);
  const check = async (meshes, seed) => {
    const volume = volumeOf(await unionOf(meshes));
    for (const parts of [meshes, meshes.map((mesh) => tossed(mesh, seededRandom(seed), 1))]) {
      const union = await unionBoundary(parts, checkpoint);
      assertClosed(union);
      assert.ok(Math.abs(volumeOf(union) - volume) < 1e-9);
    }
  };
  await fc.assert(fc.asyncProperty(fc.array(tetrahedron, { minLength: 2, maxLength: 8 }), fc.nat(), check), {
    seed: 4,
    numRuns: 60,
  });
});

Deno.test("ties are decided alike at any scale, and far from the origin", async () => {
  const bricks = [[[0, 0, 0], [2, 2, 2], 1], [[1, 1, 0], [3, 3, 2], 0], [[0, 1, 2], [3, 1, 1], 0]];
  for (const [scale, shift] of [[2 ** -90, 0], [2 ** 90, 0], [1, 2 ** 20], [1, 5e-324]]) {
    const parts = bricks.map(brickOf).map((mesh) => mapped(mesh, (p) => p.map((x) => x * scale + shift)));
    const union = mapped(await unionBoundary(parts, checkpoint), (p) => p.map((x) => (x - shift) / scale));
    assertBounds(union, factsOf((cell) => bricks.some((brick) => holds(brick, cell))), false);
  }
});

Deno.test("meshes without volume have no boundary", async () => {
  for (const flat of [box(0, 0, 0), box(1, 0, 0), box(1, 1, 0)]) {
    assert.equal((await solidBoundary(flat, checkpoint)).triangles.length, 0);
    assert.equal(volumeOf(await unionBoundary([flat], checkpoint)), 0);
  }
});

Deno.test("a mesh that passes through itself is united too, and an open one is refused", async () => {
  const bricks = [[[0, 0, 0], [2, 2, 2], 0], [[1, 1, 1], [2, 2, 2], 0], [[0, 1, 1], [2, 1, 3], 0]];
  const [first, second, third] = bricks.map(brickOf),
    union = await unionBoundary([joinMeshes([first, second]), third], checkpoint);
  assertBounds(union, factsOf((cell) => bricks.some((brick) => holds(brick, cell))), false);
  await assert.rejects(unionBoundary([{ ...first, triangles: first.triangles.subarray(3) }], checkpoint), /not closed/);
});
