/** A mesh and its skeleton as a rig for other programs. */
import { dirname, join } from "node:path";
import { ShapeError } from "../../base/errors.ts";
import { type Checkpoint, checkpointFor, type Control, during } from "../../base/progress.ts";
import { checked, CONTROL, optionsOf, PATH } from "../../base/schema.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { asMedialMesh, asMesh } from "../../geometry/schemas.ts";
import { formatOf, labelOf, readBytes, writeFiles } from "../../io/files.ts";
import type { Model } from "../../io/gltf/open_model.ts";
import type { Rig, RigFile } from "../../io/gltf/write_rig.ts";
import { meshExtensionOf } from "../../io/encoding.ts";
import { gunzip, isGzip } from "../../io/unpack.ts";
import type { LoadedMesh } from "../../repair/solidify.ts";
import { jointsOf } from "./joints.ts";
import { type Influences, normalised, skinOfMesh } from "./skin.ts";

interface RigOptions extends Control {
  /** The file that the mesh was loaded from, to be rigged as it came: unrepaired, and if glTF with its appearance. */
  model?: string;
}

/** What one set of glTF's attributes holds, and all that three.js reads. */
const MOST_INFLUENCES = 4, MOST_JOINTS = 2 ** 16;

/** The four heaviest influences, each less the weight of the fifth, so that none jumps where two change places. */
function strongest(influences: Influences): Influences {
  const dropped = 0.999 * (influences[MOST_INFLUENCES]?.weight ?? 0);
  const kept = influences.slice(0, MOST_INFLUENCES);
  return normalised(kept.map(({ bone, weight }) => ({ bone, weight: weight - dropped })));
}

/** Nothing unless the file is glTF. */
async function modelAt(path: string, checkpoint: Checkpoint): Promise<Model | undefined> {
  if (!["gltf", "glb", "vrm"].includes(meshExtensionOf(path))) return undefined;
  const { openModel } = await import("../../io/gltf/open_model.ts");
  const name = labelOf(path), file = await readBytes(path);
  const bytes = isGzip(file) ? await gunzip(file, name, checkpoint) : file;
  return await openModel(bytes, name, (other) => readBytes(join(dirname(path), other)));
}

export async function encodeRig(mesh: Mesh, skeleton: MedialMesh, options: RigOptions): Promise<RigFile> {
  const checkpoint = checkpointFor("skin", options), weighting = during(checkpoint, 0.6, 1);
  const model = options.model === undefined ? undefined : await modelAt(options.model, during(checkpoint, 0, 0));
  const skin = await skinOfMesh(mesh, skeleton, during(checkpoint, 0, 0.6)), { joints, jointOfBone } = jointsOf(skin);
  if (joints.length > MOST_JOINTS) throw new ShapeError(`glTF holds ${MOST_JOINTS} joints, not ${joints.length}`);
  const rig: Rig = {
    joints,
    influencesAt: (p) => strongest(skin.atPoint(p)).map(({ bone, weight }) => ({ joint: jointOfBone[bone], weight })),
  };
  const { riggedMesh, riggedModel } = await import("../../io/gltf/write_rig.ts");
  if (model) return await riggedModel(model, mesh, rig, weighting);
  // A solid lacks the parts that lie within it, such as eyeballs.
  const original = options.model === undefined ? undefined : (mesh as Partial<LoadedMesh>).original;
  return await riggedMesh(original ?? mesh, rig, weighting);
}

/**
 * Writes a `.glb` file of the mesh, skinned to a joint for each edge and face of a skeleton inside it. Returns warnings
 * about what a model has lost.
 */
export async function saveRig(
  path: string,
  mesh: Mesh,
  skeleton: MedialMesh,
  options: RigOptions = {},
): Promise<string[]> {
  checked(optionsOf({ model: PATH, ...CONTROL }), options);
  formatOf(checked(PATH, path, "the path"), ["glb"]);
  const { bytes, warnings } = await encodeRig(asMesh(mesh), asMedialMesh(skeleton), options);
  await writeFiles(new Map([[path, bytes]]));
  return warnings;
}
