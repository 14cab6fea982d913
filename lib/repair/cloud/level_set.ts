import type { Checkpoint } from "../../base/progress.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { pointAt } from "../../geometry/vector.ts";
import { VoxelSurface } from "../../geometry/voxel_surface.ts";
import { CLEARANCE } from "../tolerances.ts";

/** For each axis, the bits of the corners on a cell's lower side. */
const LOWER_SIDES = [0x55, 0x33, 0x0f];
/** Half the grid's side. The solid is cut off there. */
const REACH = 0.75;

/**
 * The boundary of where a field is positive, for a shape in the unit cube about the origin. It is followed from cell to
 * cell, starting at the `seeds`, so the field is only evaluated near it and sheets far from every seed are left out.
 */
export async function levelSet(
  field: (x: number, y: number, z: number) => number,
  seeds: Float64Array,
  cell: number,
  checkpoint: Checkpoint,
): Promise<Mesh> {
  const side = Math.ceil(2 * REACH / cell) + 1, surface = new VoxelSurface(side, side);
  const values = new Map<number, number>(), cells = new Set<number>();
  const valueAt = (node: number): number => {
    if (!values.has(node)) {
      const [i, j, k] = surface.placeOf(node), isOnSide = Math.min(i, j, k) === 0 || Math.max(i, j, k) === side - 1;
      values.set(node, isOnSide ? -1 : field(i * cell - REACH, j * cell - REACH, k * cell - REACH));
    }
    return values.get(node)!;
  };
  for (let s = 0; s < seeds.length / 3; s++) {
    const [i, j, k] = pointAt(seeds, s).map((x) => Math.floor((x + REACH) / cell));
    cells.add(surface.nodeAt(i, j, k));
  }
  let done = 0;
  for (const at of cells) {
    if (done++ % 1024 === 0) await checkpoint(done / cells.size);
    const inside = surface.offsets.reduce((bits, offset, c) => bits | +(valueAt(at + offset) > 0) << c, 0);
    if (inside === 0 || inside === 255) continue;
    surface.addCell(at, inside);
    const isCrossed = (corners: number): boolean => (inside & corners) !== 0 && (inside & corners) !== corners;
    LOWER_SIDES.forEach((corners, axis) => {
      if (isCrossed(corners)) cells.add(at - surface.offsets[1 << axis]);
      if (isCrossed(255 - corners)) cells.add(at + surface.offsets[1 << axis]);
    });
  }
  const { positions, triangles } = surface.mesh((v) => {
    const inner = valueAt(surface.inner[v]), outer = valueAt(surface.outer[v]);
    return Math.min(1 - CLEARANCE, Math.max(CLEARANCE, inner / (inner - outer)));
  });
  return { positions: positions.map((x) => x * cell - REACH), triangles };
}
