import { OptionError } from "../base/errors.ts";
import { checkpointFor } from "../base/progress.ts";
import { checked } from "../base/schema.ts";
import { type InputOptions, type LoadedMesh, MESH_OPTIONS, type MeshOptions, toSolid } from "../repair/solidify.ts";
import type { ReadBeside } from "./gltf/container.ts";
import type { ParsedMesh } from "./mesh_builder.ts";
import { parseInput } from "./parse_mesh.ts";
import type { ParsedVolume } from "./volume/volume.ts";

export type { InputOptions, LoadedMesh, MeshOptions };

/** An option for volumes came with a mesh or a cloud. */
export class NoVolumeError extends OptionError {}

async function solidFrom(parsed: ParsedMesh | ParsedVolume, name: string, options: MeshOptions): Promise<LoadedMesh> {
  const { label, above, below, spacing, ...others } = options, checkpoint = checkpointFor("repair", options);
  if ("values" in parsed) {
    return await (await import("./volume/volume.ts")).solidOfVolume(parsed, name, options, checkpoint);
  }
  const [misplaced] = Object.entries({ label, above, below, spacing }).find(([, value]) => value !== undefined) ?? [];
  if (misplaced) throw new NoVolumeError(`${name}: --${misplaced} is for volumes, and this is not one`);
  if (parsed.triangles.length > 0 || parsed.positions.length === 0) return await toSolid(parsed, name, others);
  return await (await import("../repair/cloud/solid.ts")).solidOfCloud(parsed.positions, name, checkpoint);
}

/**
 * Makes a solid of a mesh, a point cloud or a volume, gzipped or not. `name` labels messages, and its extension decides the
 * format where the content does not. `readBeside` supplies the data that a file keeps in other files.
 */
export async function readMesh(
  bytes: Uint8Array,
  name: string,
  options: MeshOptions = {},
  readBeside?: ReadBeside,
): Promise<LoadedMesh> {
  checked(MESH_OPTIONS, options);
  const checkpoint = checkpointFor("read", options);
  await checkpoint(0);
  const parsed = await parseInput(bytes, name, readBeside, checkpoint), { space } = parsed;
  await checkpoint(1);
  const solid = await solidFrom(parsed, name, options);
  return { ...solid, ...space && { space }, warnings: [...parsed.warnings, ...solid.warnings] };
}
