import assert from "node:assert/strict";
import { OptionError } from "../../base/errors.ts";
import { Complex } from "../../geometry/complex.ts";
import { shells } from "../../geometry/mesh.ts";
import { box, mapped } from "../../geometry/test_shapes.ts";
import { gridReconstruction } from "./distance_grid.ts";

const balls = { positions: Float64Array.of(0, 0, 0, 4, 0, 0, 0, 3, 0), radii: Float64Array.of(1, 1, 1) };

Deno.test("a slab has the volume of Steiner's formula", async () => {
  const [shell, ...others] = shells(await gridReconstruction(new Complex([[0, 1, 2]]).toMesh(balls), 64));
  assert.deepEqual([shell.genus, others.length], [0, 0]);
  assert(Math.abs(shell.volume / (2 * 6 + 12 * Math.PI / 2 + 4 * Math.PI / 3) - 1) < 0.005);
});

Deno.test("overlapping primitives become one shell, and a far one another", async () => {
  const primitives = [[0, 0, 0], [0.5, 0.5, 0], [3, 0, 0]].map((shift, v) => ({
    ...mapped(box(), ([x, y, z]) => [x + shift[0], y + shift[1], z + shift[2]]),
    element: [v],
  }));
  const skeleton = new Complex([[0], [1], [2]]).toMesh(balls);
  const volumes = shells(await gridReconstruction({ skeleton, primitives }, 96)).map(({ volume }) => volume).sort();
  assert.equal(volumes.length, 2);
  assert(Math.abs(volumes[0] - 1) < 0.02 && Math.abs(volumes[1] - 1.75) < 0.03, `${volumes}`);
});

Deno.test("a resolution out of range is refused", async () => {
  const sphere = new Complex([[0]]).toMesh(balls);
  for (const resolution of [2, 64.5, 1e4]) await assert.rejects(gridReconstruction(sphere, resolution), OptionError);
});
