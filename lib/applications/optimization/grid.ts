/** Numbering of a box of unit voxels and of its nodes. In both, z runs fastest. */
import type { Vec3 } from "../../geometry/vector.ts";

/** A box with sides along the axes. It may be flat: a face, a line or a point. */
export interface Box {
  min: Vec3;
  max: Vec3;
}

export const voxelCount = ([nx, ny, nz]: Vec3): number => nx * ny * nz;
export const nodeCount = ([nx, ny, nz]: Vec3): number => (nx + 1) * (ny + 1) * (nz + 1);

export const nodeAt = (grid: Vec3, i: number, j: number, k: number): number =>
  (i * (grid[1] + 1) + j) * (grid[2] + 1) + k;

/** A voxel's lowest corner. */
export function voxelPlace(grid: Vec3, voxel: number): Vec3 {
  const row = voxel / grid[2] | 0;
  return [row / grid[1] | 0, row % grid[1], voxel % grid[2]];
}

export const nodePlace = ([nx, ny, nz]: Vec3, node: number): Vec3 => voxelPlace([nx + 1, ny + 1, nz + 1], node);

/** A voxel's corners, in the order of their node numbers. */
export const CORNERS: readonly Vec3[] = Array.from({ length: 8 }, (_, c) => [c >> 2, c >> 1 & 1, c & 1]);

/** What takes a voxel's lowest node to each of its corners. */
export const cornerSteps = (grid: Vec3): Int32Array => Int32Array.from(CORNERS, (corner) => nodeAt(grid, ...corner));

/** The trilinear shape functions of the eight corners, at a point of the unit cube. */
export function shapeFunctions(p: Vec3): number[] {
  return CORNERS.map((corner) => corner.reduce((product, side, k) => product * (side ? p[k] : 1 - p[k]), 1));
}
