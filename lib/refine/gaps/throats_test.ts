import assert from "node:assert/strict";
import { triangleAt, triangleCorners } from "../../geometry/mesh.ts";
import { ball, torus } from "../../geometry/test_shapes.ts";
import { floorOf } from "./floor.ts";
import { beamsOf, throatsOf } from "./throats.ts";

/** A closed mesh as a floor. An edge between two of the `pinned` vertices is a slit. */
function floorOn(mesh, pinned = []) {
  return floorOf(Array.from({ length: mesh.triangles.length / 3 }, (_, t) => {
    const names = triangleAt(mesh.triangles, t), corners = triangleCorners(mesh, t);
    return { names, corners, wall: { corners, pins: names.map((v) => pinned.includes(v) ? v : -1) } };
  }));
}

Deno.test("the shortest throat of a torus goes round its tube", () => {
  const floor = floorOn(torus(0.3, 24, 8));
  assert.deepEqual([throatsOf(floor)[0].length, beamsOf(floor)], [8, []]);
});

Deno.test("a void with one slit is a pit, and with two it is a tunnel under a beam", () => {
  const mesh = ball(2), heightOf = (h) => mesh.positions[3 * mesh.triangles[h] + 2];
  const slitAt = (z) => {
    const t = [...mesh.triangles.keys()].find((h) => heightOf(h) === z) / 3 | 0;
    return triangleAt(mesh.triangles, t).slice(0, 2);
  };
  const pit = floorOn(mesh, slitAt(1)), tunnel = floorOn(mesh, [...slitAt(1), ...slitAt(-1)]);
  assert.deepEqual([throatsOf(pit), beamsOf(pit)], [[], []]);
  assert.deepEqual([throatsOf(tunnel).length, beamsOf(tunnel).length], [1, 1]);
  const heights = beamsOf(tunnel)[0].map(([, , z]) => z);
  assert.ok(Math.min(...heights) < -0.7 && Math.max(...heights) > 0.7);
});
