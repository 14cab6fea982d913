import assert from "node:assert/strict";
import { shells } from "../../geometry/mesh.ts";
import { box, hollowBall, mapped, torus } from "../../geometry/test_shapes.ts";
import { pointAt, type Vec3 } from "../../geometry/vector.ts";
import { edgeEnvelope, vertexEnvelope } from "./envelopes.ts";
import { meshCompliance, voxelise } from "./mesh_check.ts";
import { bettiOf, primitiveOf, surfaceOf } from "./surface.ts";
import { assertNear, BRACKET } from "./test_problems.ts";

Deno.test("a primitive's mesh lies on its zero set", () => {
  const radii = Float64Array.from({ length: 12 }, (_, k) => 1 + (5 * k) % 7);
  const edge = edgeEnvelope([0, 1], [[1, 2, 3], [9, 5, 4]], radii, [0, 0, 1]);
  for (const envelope of [edge, vertexEnvelope([0], [[1, 2, 3]], radii.slice(0, 8))]) {
    const mesh = primitiveOf(envelope);
    assert.deepEqual(bettiOf(mesh), [1, 0, 0]);
    for (let v = 0; v < mesh.positions.length / 3; v++) {
      assert.ok(Math.abs(envelope.depth(...pointAt(mesh.positions, v), 1)) < 1e-9);
    }
  }
});

Deno.test("the box cuts a bar to an elliptic cylinder, whose voxels hold its volume", async () => {
  const radii = Float64Array.from({ length: 12 }, (_, k) => k % 4 < 2 ? 2 : 4), grid: Vec3 = [10, 10, 6];
  const bar = primitiveOf(edgeEnvelope([0, 1], [[0, 5, 3], [10, 5, 3]], radii, [0, 0, 1]));
  const mesh = await surfaceOf([bar], grid), [{ volume }] = shells(mesh);
  assertNear(volume, 10 * Math.PI * 2 * 4, 0.01);
  assertNear(voxelise(mesh, grid).densities.reduce((sum, x) => sum + x), volume, 0.01);
});

Deno.test("Betti numbers count handles and cavities", () => {
  assert.deepEqual([bettiOf(torus()), bettiOf(hollowBall())], [[1, 1, 0], [1, 0, 1]]);
});

Deno.test("a mesh's compliance is in the problem's units, and infinite if it misses the load", () => {
  const block = (length: number) => mapped(box(), (p) => p.map((x, k) => x > 0 ? [length, 4, 2][k] : 0) as Vec3);
  const problem = {
    ...BRACKET,
    grid: [5, 3, 2] as Vec3,
    voxelSize: 2,
    young: 7,
    poisson: 0,
    vertices: [[0, 0, 0] as Vec3],
    edges: [],
    supports: [{ min: [0, 0, 0] as Vec3, max: [0, 6, 4] as Vec3 }],
    loads: [{ min: [10, 0, 0] as Vec3, max: [10, 4, 2] as Vec3, force: [3, 0, 0] as Vec3 }],
  };
  assertNear(meshCompliance(block(10), problem), 3 ** 2 * 10 / (7 * 8) / 2, 1e-5);
  assert.equal(meshCompliance(block(8), problem), Infinity);
});
