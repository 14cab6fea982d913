import { checkpointFor } from "../base/progress.ts";
import { checked } from "../base/schema.ts";
import { type LoadedMesh, MESH_OPTIONS, type MeshOptions, toSolid } from "../repair/solidify.ts";
import type { ReadBeside } from "./gltf/container.ts";
import { parseMesh } from "./parse_mesh.ts";

export type { LoadedMesh, MeshOptions };

/**
 * Reads OBJ, OFF, PLY, STL, 3MF, glTF or GLB, gzipped or not, and makes a solid of it. `name` labels messages, and its extension settles the
 * format where the content does not. `readBeside` supplies the buffers that a glTF keeps in other files.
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
  const parsed = await parseMesh(bytes, name, readBeside, checkpoint);
  await checkpoint(1);
  const solid = await toSolid(parsed, name, options);
  return { ...solid, warnings: [...parsed.warnings, ...solid.warnings] };
}
