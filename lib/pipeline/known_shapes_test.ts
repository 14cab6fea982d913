import assert from "node:assert/strict";
import { joinMeshes, shells } from "../geometry/mesh.ts";
import { ball, box, capsule, hollowBall, lumpyBall, mapped, plate, torus } from "../geometry/test_shapes.ts";
import { checkedBuild } from "./test_checks.ts";

/** Builds, and checks that the reconstruction is the shape. */
async function exact(mesh) {
  const built = await checkedBuild(mesh),
    facts = (m) => shells(m).map(({ genus, volume }) => [genus, volume.toPrecision(5)]).sort();
  assert.ok(built.hausdorff < 1e-3, `Hausdorff ${built.hausdorff}`);
  assert.deepEqual(facts(built.reconstruction), facts(mesh));
  return built;
}

Deno.test("a lumpy ball needs one vertex", async () => assert.equal((await exact(lumpyBall())).d, 1));

Deno.test("so does a cube", async () => assert.equal((await exact(box())).d, 1));

Deno.test("a long capsule needs one edge", async () => {
  const { v, e, f } = await exact(capsule(12));
  assert.deepEqual([v, e, f], [2, 1, 0]);
});

Deno.test("a torus keeps its loop", async () => {
  const { v, e, f } = await exact(torus());
  assert.ok(v >= 4 && v <= 12 && e === v && f === 0);
});

Deno.test("a plate gets faces", async () => {
  const { e, f, d } = await exact(plate());
  assert.ok(f >= 2 && e === 0 && d <= 12);
});

Deno.test("each part gets a piece of skeleton", async () => {
  const { v, d } = await exact(joinMeshes([ball(), mapped(ball(), ([x, y, z]) => [x / 2 + 3, y / 2, z / 2])]));
  assert.deepEqual([v, d], [2, 2]);
});

Deno.test("a cavity stays a cavity", async () => assert.ok((await exact(hollowBall())).f >= 4));

Deno.test("moving or scaling the input leaves the result as good", async () => {
  const { d } = await exact(torus());
  for (const [scale, shift] of [[1e-6, 0], [1e6, 0], [1, 1e6], [1e-6, -1], [1e6, 1e9]]) {
    const moved = await exact(
      mapped(torus(), ([x, y, z]) => [scale * x + shift, scale * y - shift, scale * z + shift]),
    );
    assert.ok(Math.abs(moved.d - d) <= 4, `${moved.d} elements against ${d}`);
  }
});
