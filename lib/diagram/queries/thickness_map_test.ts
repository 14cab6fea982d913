import assert from "node:assert/strict";
import { seededRandom } from "../../base/random.ts";
import { type Mesh, volumeOf } from "../../geometry/mesh.ts";
import { solidOf } from "../../geometry/solid.ts";
import { box, mapped, subdivided, tossed } from "../../geometry/test_shapes.ts";
import { norm, pointAt } from "../../geometry/vector.ts";
import { crossedGrooves } from "./test_grooves.ts";
import { thicknessMap } from "./thickness_map.ts";

/** A block of 43 × 43 × 10, whose top and bottom are each lowered to 0.2 from the middle at some points of a grid. */
function carved(isDeep: (x: number, y: number, side: number) => boolean): Mesh {
  const lines = new Map([[-2, -20], [-1, -3], [0, 0], [1, 3], [2, 23]]);
  return mapped(subdivided(box(4, 4, 4), 2), ([x, y, z]) => {
    const height = isDeep(x, y, Math.sign(z)) ? 0.2 : 5;
    return [lines.get(x)!, lines.get(y)!, height * z / 2];
  });
}

Deno.test("the thinnest wall is found wherever the vertices are, and the surface stays as it is", async () => {
  const grooves = crossedGrooves();
  const cases = {
    grooves,
    "finer grooves": subdivided(grooves, 4),
    "turned grooves": tossed(grooves, seededRandom(1)),
    "parallel grooves": carved((x) => x === 0),
    pits: carved((x, y) => x === 0 && y === 0),
  };
  for (const [name, mesh] of Object.entries(cases)) {
    const map = await thicknessMap(mesh), least = Math.min(...map.thickness);
    assert.ok(Math.abs(least - 0.4) < 0.004, `${name}: ${least}`);
    if (name !== "parallel grooves") assert.ok(norm(pointAt(map.positions, map.thickness.indexOf(least))) < 0.3, name);
    assert.deepEqual(map.positions.subarray(0, mesh.positions.length), mesh.positions);
    assert.ok(Math.abs(volumeOf(solidOf(map).mesh) / volumeOf(mesh) - 1) < 1e-9);
  }
});

Deno.test("a large flat face shows the groove that runs under it", async () => {
  const { positions, thickness } = await thicknessMap(crossedGrooves());
  const above = [...thickness.keys()].filter((v) => {
    const [x, y, z] = pointAt(positions, v);
    return z === 5 && Math.abs(y) < 1 && Math.abs(x) > 12 && Math.abs(x) < 16;
  });
  assert.ok(above.length > 0);
  for (const v of above) assert.ok(thickness[v] < 7, `${thickness[v]}`);
});
