import { checkLimit } from "../../base/limits.ts";
import { type Checkpoint, during } from "../../base/progress.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import { VoxelSurface } from "../../geometry/voxel_surface.ts";
import { simplified } from "../simplify.ts";
import { smoothed } from "./smooth.ts";

/** How far simplifying may move the surface, in voxels. */
const TOLERANCE = 0.05;

/** The surface on a grid with one more node at each side, all outside, so that it is closed there. */
async function surfaceOf(
  mask: Uint8Array,
  [nx, ny, nz]: Vec3,
  name: string,
  checkpoint: Checkpoint,
): Promise<VoxelSurface> {
  const surface = new VoxelSurface(nx + 2, ny + 2), empty = new Uint8Array(nx);
  const row = (j: number, k: number): Uint8Array =>
    j < 0 || j >= ny || k < 0 || k >= nz ? empty : mask.subarray(nx * (j + ny * k), nx * (j + ny * k + 1));
  for (let k = 0; k <= nz; k++) {
    await checkpoint(k / nz);
    for (let j = 0; j <= ny; j++) {
      const a = row(j - 1, k - 1), b = row(j, k - 1), c = row(j - 1, k), d = row(j, k);
      for (let i = 0, inside = 0; i <= nx; i++) {
        // A cell's lower corners are the upper ones of the cell before.
        inside = inside >> 1 & 0x55 | (i < nx ? a[i] << 1 | b[i] << 3 | c[i] << 5 | d[i] << 7 : 0);
        if (inside !== 0 && inside !== 255) surface.addCell(surface.nodeAt(i, j, k), inside);
      }
    }
    checkLimit(`${name}, surface up to slice ${k}`, surface.triangles.length / 3, "triangles");
  }
  return surface;
}

/** The smooth surface of a mask, with voxel i, j, k at the point (i, j, k). It `isCut` if it meets the grid's sides. */
export async function solidOfMask(
  mask: Uint8Array,
  size: Vec3,
  name: string,
  checkpoint: Checkpoint,
): Promise<Mesh & { isCut: boolean }> {
  const surface = await surfaceOf(mask, size, name, during(checkpoint, 0, 0.2));
  const isOffGrid = (node: number): boolean => surface.placeOf(node).some((i, k) => i === 0 || i > size[k]);
  const fine = await smoothed(surface, isOffGrid, during(checkpoint, 0.2, 0.6));
  const { positions, triangles } = await simplified(fine, TOLERANCE, during(checkpoint, 0.6, 1));
  return { positions: positions.map((x) => x - 1), triangles, isCut: surface.outer.some(isOffGrid) };
}
