/** The flags of every command that takes a mesh, a point cloud or a volume. */
import { OptionError } from "../base/errors.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { printable } from "../io/encoding.ts";
import { loadMesh } from "../io/files.ts";
import type { InputOptions, LoadedMesh } from "../repair/solidify.ts";
import type { Flag, Invocation, Session } from "./command.ts";

export const INPUT_FLAGS = {
  repair: { help: "Make a solid of a mesh that is badly open or crosses itself" },
  label: { value: "N", help: "In a volume, the voxels of this value are inside (a mask needs no flag)" },
  above: { value: "X", help: "In a volume, the voxels of a greater value are inside" },
  below: { value: "X", help: "In a volume, the voxels of a smaller value are inside" },
  spacing: { value: "X,Y,Z", help: "The sides of a volume's voxels (default: the file's, or 1)" },
} satisfies Record<string, Flag>;

function spacingOf(given: string): Vec3 {
  const sides = given.split(",").map(Number);
  if (sides.length === 3 && sides.every((side) => side > 0)) return sides as Vec3;
  throw new OptionError(`--spacing needs three positive numbers, as 0.5,0.5,2, not ${printable(given, 60)}`);
}

export function inputOptions({ has, text, number }: Invocation): InputOptions {
  const spacing = has("spacing") ? spacingOf(text("spacing")!) : undefined;
  return { repair: has("repair"), label: number("label"), above: number("above"), below: number("below"), spacing };
}

/** Loads a solid as the flags say, and tells of its repairs and warnings. */
export async function loadInput(path: string, invocation: Invocation, session: Session): Promise<LoadedMesh> {
  const { signal, onProgress, note } = session;
  const mesh = await loadMesh(path, { ...inputOptions(invocation), signal, onProgress });
  for (const line of mesh.repairs) note("repair", line);
  for (const line of mesh.warnings) note("warning", line);
  return mesh;
}
