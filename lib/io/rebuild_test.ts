import assert from "node:assert/strict";
import { ShapeError } from "../geometry/errors.ts";
import { joinMeshes, type Mesh } from "../geometry/mesh.ts";
import { distance, pointAt } from "../geometry/vector.ts";
import { degenerateTriangles } from "./degenerate.ts";
import { meshInfo } from "./info.ts";
import { toSolid } from "./solidify.ts";
import {
  assertFacts,
  assertRefused,
  block,
  cube,
  facesOf,
  insideOut,
  meshOf,
  moved,
  pointsOf,
  torus,
  unwelded,
} from "./test_solids.ts";

/** Repairs, and checks that the result needs no more of it. */
async function repaired(mesh: Mesh) {
  const result = await toSolid(mesh, "shape", { repair: true }), again = await toSolid(result, "again");
  assert.deepEqual([again.repairs, again.warnings, result.warnings], [[], [], []]);
  return result;
}

Deno.test("a sound mesh is left alone", async () => {
  assert.deepEqual((await repaired(block())).triangles, block().triangles);
});

Deno.test("overlapping parts are united where they are, far from the origin too", async () => {
  const parts = joinMeshes([cube([0, 0, 0], 2), cube([1, 1, 1], 2), insideOut(cube([0.25, 0.25, 0.25], 0.5))]);
  const result = await repaired(moved(parts, (p) => p.map((x) => x + 1e8)));
  assertFacts(result, { components: 1, cavities: 1, genus: 0, volume: 15 - 0.125, area: 42 + 1.5 }, 1e-6);
  assert.match(result.repairs.at(-1)!, /union of its parts; it moved by 0% .* and 0% at most/);
});

Deno.test("a part buried in overlapping parts is not taken for a cavity", async () => {
  const parts = joinMeshes([cube([0, 0, 0], 2), cube([1, 1, 1], 2), cube([0.25, 0.25, 0.25], 0.5)]);
  assertFacts(await repaired(parts), { cavities: 0, volume: 15 });
});

Deno.test("parts that meet face to face become one", async () => {
  assertFacts(await repaired(joinMeshes([cube([0, 0, 0]), cube([1, 0, 0])])), { components: 1, volume: 2, area: 10 });
});

Deno.test("an open box gets a flat lid", async () => {
  const box = cube([0, 0, 0]);
  assertFacts(await repaired(meshOf(pointsOf(box), facesOf(box).slice(2))), { triangles: 12, volume: 1 });
});

Deno.test("loose triangles with gaps become the solid they surround, the same each time", async () => {
  const whole = moved(torus(16), ([x, y, z]) => [x, y, 1.5 * z]),
    soup = insideOut(unwelded(whole)),
    points = pointsOf(soup);
  const shrunk = points.map((p, v) => p.map((x, k) => 0.99 * x + 0.01 * points[v % 3 === 2 ? v - 2 : v + 1][k]));
  const mesh = meshOf([...shrunk, [9, 9, 9]], facesOf(soup)), result = await repaired(mesh);
  const { volume } = meshInfo(await toSolid(whole, "whole"));
  assertFacts(result, { components: 1, cavities: 0, genus: 1, volume }, 0.01);
  assert.match(result.repairs.at(-1)!, /winding number; it moved by 0\.0\d+% .* and 0\.\d+% at most/);
  assert.ok(result.triangles.length / 3 < 50_000);
  assert.deepEqual(degenerateTriangles(result, 1e-4), []);
  assert.equal(result.sourceVertices.at(-1), -1);
  const gaps = pointsOf(result).map((p) => distance(p, pointAt(mesh.positions, 5)));
  assert.equal(gaps[result.sourceVertices[5]], Math.min(...gaps));
  assert.deepEqual((await toSolid(mesh, "shape", { repair: true })).positions, result.positions);
});

Deno.test("a sheet cannot be repaired", async () => {
  const sheet = meshOf([[0, 0, 0], [1, 0, 0], [1, 1, 0.01], [0, 1, 0]], [[0, 1, 2], [0, 2, 3]]);
  await assertRefused(() => repaired(sheet), /^shape: cannot be repaired: .* no volume/, ShapeError);
});
