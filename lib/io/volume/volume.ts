/** What the readers of volumes give, and the solid of it in the file's world coordinates. */
import { FileError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { counting } from "../../geometry/mesh.ts";
import { cross, dot, norm, pointAt, scale, unit, type Vec3 } from "../../geometry/vector.ts";
import { measureExtent } from "../../repair/check_mesh.ts";
import type { LoadedMesh, Space } from "../../repair/solidify.ts";
import { maskOf, type Volume, type VolumeOptions } from "../../repair/volume/mask.ts";
import { solidOfMask } from "../../repair/volume/solid.ts";
import { type Affine, transformedMesh } from "../affine.ts";

export interface ParsedVolume extends Volume {
  /** From a voxel's indices to its centre. */
  toWorld: Affine;
  hasSpacing: boolean;
  space?: Space;
  warnings: string[];
}

/** Checks a header's sizes, before the voxels are read. Those after the third count channels or times. */
export function gridOf(sizes: readonly number[], bytesEach: number, name: string): Vec3 {
  const count = sizes.reduce((product, size) => product * size, 1);
  const shape = `${name}: the image is ${sizes.join(" × ")}`;
  if (!sizes.every((size) => Number.isInteger(size) && size > 0)) throw new FileError(`${shape}, which holds no voxel`);
  if (sizes.length < 3) throw new FileError(`${shape}, a single slice; a volume needs a stack of them`);
  if (sizes.slice(3).some((size) => size > 1)) {
    throw new FileError(`${shape}, with several channels, layers or times; save the one that you want alone`);
  }
  checkLimit(name, count, "voxels");
  checkLimit(name, count * bytesEach, "bytes of voxels");
  return pointAt(sizes, 0);
}

/** `spacing` replaces the lengths of the axes, and keeps their directions and the origin. */
function placement({ toWorld, hasSpacing }: ParsedVolume, name: string, spacing?: Vec3): Affine {
  const axes = [0, 1, 2].map((k) => pointAt(toWorld, k)), [x, y, z] = axes.map(unit);
  if (!toWorld.every(Number.isFinite) || !(Math.abs(dot(x, cross(y, z))) > 1e-6)) {
    throw new FileError(`${name}: the header gives the voxels no volume: their sides are (${axes.join("), (")})`);
  }
  // A bare array's axes are x, y and z in whichever order it is stored.
  if (spacing && !hasSpacing) return toWorld.map((x, i) => i < 9 ? x * spacing[i % 3] : x);
  return spacing ? [...[x, y, z].flatMap((axis, k) => scale(axis, spacing[k])), ...pointAt(toWorld, 3)] : toWorld;
}

export async function solidOfVolume(
  volume: ParsedVolume,
  name: string,
  options: VolumeOptions,
  checkpoint: Checkpoint,
): Promise<LoadedMesh> {
  const toWorld = placement(volume, name, options.spacing);
  const { isCut, ...mesh } = await solidOfMask(maskOf(volume, name, options), volume.size, name, checkpoint);
  const solid = transformedMesh(toWorld, mesh);
  measureExtent(solid, name);
  const sides = [0, 1, 2].map((k) => +norm(pointAt(toWorld, k)).toPrecision(4));
  const repairs = [`made a solid from a grid of ${volume.size.join(" × ")} voxels, each ${sides.join(" × ")}`];
  if (isCut) repairs.push("closed it where it meets the grid's sides");
  const warnings = volume.hasSpacing || options.spacing
    ? []
    : ["the file gives no spacing, so lengths are in voxels, assumed to be cubes; --spacing X,Y,Z gives their sides"];
  const sourceVertices = new Int32Array(counting(mesh.positions.length / 3));
  return { ...solid, name, repairs, warnings, sourceVertices, madeOf: "voxels" };
}
