import assert from "node:assert/strict";
import { box } from "../geometry/test_shapes.ts";
import { toSolid } from "../repair/solidify.ts";
import { inPose } from "./read_pose.ts";

Deno.test("a pose follows the file's vertices through welding, and another count is refused", async () => {
  const { positions, triangles } = box();
  const soup = Float64Array.from([...triangles].flatMap((v) => [...positions.subarray(3 * v, 3 * v + 3)]));
  const mesh = await toSolid({ positions: soup, triangles: triangles.map((_, h) => h) }, "box.stl");
  const stretch = (x: number, i: number) => (i % 3 + 1) * x;
  assert.deepEqual(inPose(mesh, soup.map(stretch), "b.stl"), {
    positions: mesh.positions.map(stretch),
    triangles: mesh.triangles,
  });
  assert.throws(() => inPose(mesh, positions, "b.obj"), /b.obj: not a pose of box.stl: it has 8 vertices, not 36/);
});
