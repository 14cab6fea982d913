import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ShapeError } from "../base/errors.ts";
import { seededRandom } from "../base/random.ts";
import { joinMeshes, type Mesh, triangleCorners } from "../geometry/mesh.ts";
import { trianglesCross } from "../geometry/predicates.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { distance, pointAt, type Vec3 } from "../geometry/vector.ts";
import { crossingTriangles } from "./self_intersections.ts";
import { toSolid } from "./solidify.ts";
import {
  assertFacts,
  assertRefused,
  assertSolid,
  BLOCK,
  block,
  coil,
  cube,
  facesOf,
  insideOut,
  meshOf,
  moved,
  pointsOf,
  tilt,
  torus,
  unwelded,
} from "./test_solids.ts";

const solid = (mesh: Mesh) => toSolid(mesh, "shape");
const refused = (mesh: Mesh, message: RegExp) => assertRefused(() => solid(mesh), message, ShapeError);
const points = pointsOf(block()), faces = facesOf(block());

Deno.test("a clean mesh comes through unchanged at any scale", async () => {
  for (const scale of [1e-9, 1, 1e9]) {
    const parts = joinMeshes([torus(12), cube([5, 0, 0], 3), insideOut(cube([6, 1, 1]))]);
    const mesh = moved(parts, (p) => tilt(p).map((x) => scale * x)), result = await solid(mesh);
    assert.deepEqual([result.positions, result.triangles], [mesh.positions, mesh.triangles]);
    assert.ok(result.sourceVertices.every((v, i) => v === i));
    assertFacts(result, { components: 2, cavities: 1, genus: 1, repairs: [], warnings: [] });
  }
});

const ADDED = /^the repair moved the surface by [\d.]+% .* at \(.*added a piece$/, LEFT_OUT = /left out a piece$/;
const faults: [string, Mesh, RegExp, RegExp?][] = [
  ["unwelded", unwelded(block()), /^welded 48 vertices/],
  ["inside out", insideOut(block()), /^turned 1 inside-out shell$/],
  ["mixed winding", meshOf(points, faces.map((f, t) => t % 3 ? f : f.toReversed())), /^turned 7 triangles/],
  ["a missing triangle", meshOf(points, faces.slice(1)), /^filled 1 hole with 1 triangle$/, ADDED],
  ["a missing quad", meshOf(points, faces.toSpliced(2, 2)), /^filled 1 hole with 2 triangles$/, ADDED],
  ["holes that touch", meshOf(points, faces.filter((_, t) => t !== 2 && t !== 4)), /^filled 2 holes/, ADDED],
  ["a stray vertex", meshOf([...points, [1e12, 0, 0]], faces), /^dropped 1 stray vertex$/],
  ["a null face", meshOf(points, [...faces, [1, 1, 2]]), /^dropped 1 null triangle$/],
  ["a repeated face", meshOf(points, [...faces, faces[3], faces[3]]), /^dropped 2 repeated triangles$/],
  ["a face repeated backwards", meshOf(points, [faces[3].toReversed(), ...faces]), /^dropped 1 repeated triangle/],
  ["two sides throughout", meshOf(points, [...faces, ...facesOf(insideOut(block()))]), /^dropped 20 repeated/],
  ["a second copy", joinMeshes([block(), block()]), /^dropped 1 repeated shell$/],
  ["a flap", meshOf([...points, [1, -0.3, -0.3]], [...faces, [0, 1, 12]]), /loose flaps$/, LEFT_OUT],
  [
    "a scrap",
    joinMeshes([block(), meshOf([[3, 0, 0], [3, 0.1, 0], [3, 0, 0.1]], [[0, 1, 2]])]),
    /1 loose scrap/,
    LEFT_OUT,
  ],
];
for (const [fault, mesh, repair, warning = /^$/] of faults) {
  Deno.test(`the block with ${fault} is repaired, and that is reported`, async () => {
    const before = structuredClone(mesh), result = await solid(mesh);
    assertFacts(result, BLOCK);
    assert.match(result.repairs.join("\n"), repair);
    assert.match(result.warnings.join(), warning);
    assert.deepEqual(mesh, before);
    result.sourceVertices.forEach((v, i) => {
      if (v >= 0) assert.deepEqual(pointAt(result.positions, v), pointAt(mesh.positions, i));
      else assert.ok(i >= 12);
    });
  });
}

Deno.test("vertices that differ by rounding are welded", async () => {
  const random = seededRandom(1),
    result = await solid(moved(unwelded(block()), (p) => p.map((x) => x + 4e-6 * random())));
  assertFacts(result, BLOCK, 1e-5);
  assert.match(result.repairs[0], /welded 48 vertices across gaps/);
});

Deno.test("a T-junction is closed without leaving a zero-area triangle", async () => {
  const [a, b, c] = faces[0], cracked = meshOf([...points, [0.7, 0, 0]], [[a, 12, c], [12, b, c], ...faces.slice(1)]);
  for (const mesh of [cracked, moved(cracked, (p) => tilt(p).map(Math.fround))]) {
    assertFacts(await solid(mesh), { ...BLOCK, vertices: 13, triangles: 22, warnings: [] }, 1e-6);
  }
});

Deno.test("a row of caps is flipped away and a needle collapsed", async () => {
  const [a, b, c] = faces[0], row = [a, 12, 13, 14, b], steps = row.slice(1).map((v, i) => [row[i], v, c]);
  const caps = [[a, b, 14], [a, 14, 13], [a, 13, 12]];
  const result = await solid(
    meshOf([...points, [0.5, 0, 0], [1, 0, 0], [2, 0, 0]], [...steps, ...caps, ...faces.slice(1)]),
  );
  assertFacts(result, { ...BLOCK, vertices: 14, triangles: 24, warnings: [] });
  assert.equal(result.sourceVertices[14], b);
});

Deno.test("parts that meet at a corner or an edge are joined by a neck", async () => {
  for (const corner of [[1, 1, 1], [1, 1, 0]] as Vec3[]) {
    const pair = joinMeshes([cube([0, 0, 0]), cube(corner)]);
    assert.deepEqual((await solid(pair)).repairs, []);
    for (const mesh of [unwelded(pair), insideOut(unwelded(pair))]) {
      const result = await solid(mesh);
      assertFacts(result, { components: 1, genus: 0, volume: 2, warnings: [] }, 5e-3);
      assert.match(result.repairs.join(), /split \d pinched.*neck at 1 pinch/);
    }
  }
});

const voxels = (cells: Vec3[]): Mesh => unwelded(joinMeshes(cells.map((corner) => cube(corner))));
const grid = Array.from({ length: 27 }, (_, i): Vec3 => [i % 3, i / 3 % 3 | 0, i / 9 | 0]);
const gridWithout = (...cells: string[]): Mesh => voxels(grid.filter((cell) => !cells.includes(cell.join(""))));

Deno.test("a cavity that touches the outside at a pinch is vented", async () => {
  for (const notch of ["222", "221"]) {
    assertFacts(await solid(gridWithout("111", notch)), { components: 1, cavities: 0, genus: 0, volume: 25 }, 5e-3);
  }
});

Deno.test("a pinch that would close a loop is opened wide", async () => {
  const hook = grid.filter(([x, y, z]) => z === 0 && !(x === y && x > 0)), result = await solid(voxels(hook));
  assertFacts(result, { components: 1, genus: 0, volume: 7, warnings: [] }, 5e-3);
  const ends = pointsOf(result).filter((p) => distance(p, [2, 2, 0]) < 0.1);
  assert.equal(ends.length, 2);
  assert.ok(distance(ends[0], ends[1]) > 0.003);
});

Deno.test("any set of welded voxels gives a manifold with their volume", async () => {
  const cell = fc.tuple(fc.nat(2), fc.nat(2), fc.nat(2));
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(cell, { selector: String, minLength: 1, maxLength: 24, size: "max" }),
      async (cells) => {
        const result = await solid(moved(unwelded(joinMeshes(cells.map((corner) => cube(corner)))), tilt));
        assertFacts(result, { volume: cells.length, warnings: [] }, 0.01);
      },
    ),
    { seed: 3, numRuns: 150 },
  );
});

Deno.test("a tangle in a fine mesh is cut out and patched", async () => {
  const mesh = torus(40), result = await solid(meshOf(pointsOf(mesh), [...facesOf(mesh), [0, 40, 1], [40, 41, 1]]));
  assertFacts(result, { components: 1, genus: 1, warnings: [] });
  assert.match(result.repairs.join(), /cut out 8 triangles at 4 .*filled 1 hole/);
});

Deno.test("a few self-intersections only warn", async () => {
  const mesh = torus(40);
  mesh.positions[0] = 1.2;
  const result = await solid(mesh);
  assert.deepEqual(result.triangles, mesh.triangles);
  assert.match(result.warnings[0], /^\d+ self-intersecting triangles, one at \(/);
});

Deno.test("self-intersections are those that testing every pair finds", () => {
  let total = 0;
  for (let seed = 0; seed < 12; seed++) {
    const random = seededRandom(seed), mesh = moved(torus(8), (p) => p.map((x) => x + seed / 6 * random()));
    const corners = facesOf(mesh).map((_, t) => triangleCorners(mesh, t));
    const expected = [...corners.keys()].filter((t) =>
      corners.some((other) => trianglesCross(...corners[t], ...other))
    );
    assert.deepEqual(crossingTriangles(mesh, buildBvh(mesh)), expected);
    total += expected.length;
  }
  assert.ok(total > 100);
});

Deno.test("what is no solid is refused with the defect and its count", async () => {
  const box = cube([0, 0, 0]);
  await refused(meshOf(pointsOf(box), facesOf(box).slice(2)), /^shape: .*1 hole with 4 border edges.* 20%.*--repair/);
  await refused(coil(), /overlaps itself: [\d.]+%.* \d+ self-intersecting.*--repair/);
  await refused(moved(block(), ([x, y]) => tilt([x, y, 0])), /flat/);
  await refused(moved(block(), () => [1, 1, 1]), /only 0 across/);
  await refused(moved(block(), ([x, y]) => [x, y, NaN]), /vertex 0: the coordinate NaN/);
  await refused(meshOf(points, [[0, 1, 12]]), /triangle 0: vertex index 12/);
  await refused(meshOf(points, [[0, 0, 1], [5, 5, 8]]), /no volume/);
});

Deno.test("randomly damaged meshes give a solid or a refusal", async () => {
  const mesh = torus(24),
    vertex = fc.nat(60),
    edit = fc.tuple(fc.nat(120), fc.nat(2), fc.option(fc.tuple(vertex, vertex, vertex), { freq: 2 }));
  let solids = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 8 }), async (edits) => {
      const damaged = facesOf(mesh);
      for (const [at, cut, face] of edits) damaged.splice(at, cut, ...face ? [face] : []);
      const result = await solid(meshOf(pointsOf(mesh), damaged)).catch((error) =>
        assert.ok(error instanceof ShapeError, error)
      );
      if (result) assertSolid(result);
      solids += +!!result;
    }),
    { seed: 4, numRuns: 150 },
  );
  assert.ok(solids > 50);
});
