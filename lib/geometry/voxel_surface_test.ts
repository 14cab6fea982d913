import assert from "node:assert/strict";
import { bettiOfShells, shells, twinHalfedges, volumeOf } from "./mesh.ts";
import { VoxelSurface } from "./voxel_surface.ts";

Deno.test("every case of a cell gives one closed ball, which lacks exactly its shortfall of the voxels' volume", () => {
  for (let inside = 1; inside < 256; inside++) {
    const surface = new VoxelSurface(4, 4), first = surface.nodeAt(1, 1, 1);
    const inner = new Set(surface.offsets.filter((_, c) => inside >> c & 1).map((offset) => first + offset));
    for (let cell = 0; cell < 64; cell++) {
      const bits = surface.offsets.reduce((bits, offset, c) => bits | +inner.has(cell + offset) << c, 0);
      if (bits !== 0 && bits !== 255) surface.addCell(cell, bits);
    }
    const mesh = surface.mesh(() => 0.5);
    assert.ok(!twinHalfedges(mesh.triangles, surface.inner.length).includes(-1));
    assert.deepEqual(bettiOfShells(shells(mesh)), [1, 0, 0]);
    assert.ok(Math.abs(surface.shortfall.reduce((a, b) => a + b) + volumeOf(mesh) - inner.size) < 1e-9);
  }
});
