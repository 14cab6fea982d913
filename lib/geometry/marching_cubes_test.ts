import assert from "node:assert/strict";
import { ShapeError } from "../base/errors.ts";
import { hash32 } from "../base/random.ts";
import { marchingCubes } from "./marching_cubes.ts";
import { bounds, shells, twinHalfedges } from "./mesh.ts";

const BOX = bounds([0, 0, 0, 20, 20, 20]);

Deno.test("a ring keeps its handle, and its volume 2π²Rr²", async () => {
  const ring = (x: number, y: number, z: number) => Math.hypot(Math.hypot(x - 10, y - 10) - 7, z - 10) - 2;
  const [shell, ...others] = shells(await marchingCubes(ring, BOX, 0.25));
  assert.deepEqual([shell.genus, others.length], [1, 0]);
  assert(Math.abs(shell.volume / (2 * Math.PI ** 2 * 28) - 1) < 0.01);
});

Deno.test("noise, with every ambiguous cell and zeros on nodes, gives a closed surface", async () => {
  const noise = (x: number, y: number, z: number) =>
    Math.min(x, y, z) < 0 || Math.max(x, y, z) > 20 ? 0.4 : (hash32(2 * (x + 64 * y + 4096 * z)) % 8 - 4) / 10;
  const { positions, triangles } = await marchingCubes(noise, BOX, 1);
  assert(triangles.length > 30_000 && positions.every(Number.isFinite));
  assert(twinHalfedges(triangles, positions.length / 3).every((twin) => twin >= 0));
});

Deno.test("a field with no inside is refused", async () => {
  await assert.rejects(marchingCubes((_x, _y, _z, band) => band, BOX, 1), ShapeError);
});
