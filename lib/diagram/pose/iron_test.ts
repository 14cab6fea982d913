import assert from "node:assert/strict";
import { checkpointFor } from "../../base/progress.ts";
import { joinMeshes, type Mesh, triangleCorners } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { crossedTriangle } from "../../geometry/queries/crossings.ts";
import { solidOf } from "../../geometry/solid.ts";
import { ball, mapped } from "../../geometry/test_shapes.ts";
import { ironPleats } from "./iron.ts";

function crossesItself(mesh: Mesh): boolean {
  const bvh = buildBvh(mesh);
  return mesh.triangles.some((_, h) => h % 3 === 0 && crossedTriangle(bvh, ...triangleCorners(mesh, h / 3)) >= 0);
}

async function ironed(rest: Mesh, posed: Mesh): Promise<Mesh> {
  const positions = posed.positions.slice(), radii = new Float64Array(positions.length / 3).fill(1);
  await ironPleats(solidOf(rest), positions, radii, () => true, checkpointFor("pose"));
  return { ...posed, positions };
}

Deno.test("a pleat is ironed out, and the far side is left alone", async () => {
  const rest = ball(),
    pleated = mapped(rest, ([x, y, z]) => z > 0.99 ? [x + 0.3, y + 0.02, z - 0.3 * x - 0.05] : [x, y, z]);
  const flat = await ironed(rest, pleated);
  assert.deepEqual([crossesItself(pleated), crossesItself(flat)], [true, false]);
  assert.ok(flat.positions.every((x, i) => x === rest.positions[i] || rest.positions[i - i % 3 + 2] > 0));
});

Deno.test("two parts that meet keep their shapes", async () => {
  const pair = (gap: number) => joinMeshes([ball(2), mapped(ball(2), ([x, y, z]) => [x + gap, y + 0.01, z])]);
  assert.deepEqual(await ironed(pair(4), pair(1.5)), pair(1.5));
});
