/** A mesh and its skeleton as a rig for other programs. */
import { checkNames, CONTROL_NAMES } from "../../base/call_options.ts";
import { ShapeError } from "../../base/errors.ts";
import { checkpointFor, type Control } from "../../base/progress.ts";
import { elementName, type MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { pointAt } from "../../geometry/vector.ts";
import { formatOf, writeFiles } from "../../io/files.ts";
import type { Joint } from "../../io/gltf/write_glb.ts";
import { type Influences, normalised, type Skin, skinOfMesh } from "./skin.ts";

/** What one set of glTF's attributes holds, and all that three.js reads. */
const MOST_INFLUENCES = 4, MOST_JOINTS = 2 ** 16;

/** The four weightiest. Each gives up nearly the weight of the fifth, so none jumps where two change places. */
function strongest(influences: Influences): Influences {
  const dropped = 0.999 * (influences[MOST_INFLUENCES]?.weight ?? 0);
  return normalised(
    influences.slice(0, MOST_INFLUENCES).map(({ bone, weight }) => ({ bone, weight: weight - dropped })),
  );
}

/** One where each bone hangs from its parent, and then one without weights at each free end, to show the last bone. */
function jointsOf({ bones, skeleton }: Skin): Joint[] {
  const jointAt = (v: number, simplex: readonly number[], parent: number): Joint => ({
    name: elementName(simplex),
    parent,
    position: pointAt(skeleton.positions, v),
  });
  const ends = bones.flatMap(({ simplex, joint, neighbours }, i) =>
    simplex.filter((v, k) => v !== joint && neighbours[k].length === 0).map((v) => jointAt(v, [v], i))
  );
  return [...bones.map(({ simplex, joint, parent }) => jointAt(joint, simplex, parent)), ...ends];
}

export async function encodeRig(mesh: Mesh, skeleton: MedialMesh, control: Control): Promise<Uint8Array> {
  const checkpoint = checkpointFor("skin", control), skin = await skinOfMesh(mesh, skeleton, checkpoint);
  const joints = jointsOf(skin), count = mesh.positions.length / 3;
  if (joints.length > MOST_JOINTS) throw new ShapeError(`glTF holds ${MOST_JOINTS} joints, not ${joints.length}`);
  const influences = new Uint16Array(MOST_INFLUENCES * count), weights = new Float32Array(influences.length);
  for (let v = 0; v < count; v++) {
    strongest(skin.atVertex(v)).forEach(({ bone, weight }, k) => {
      weights[MOST_INFLUENCES * v + k] = weight;
      influences[MOST_INFLUENCES * v + k] = bone;
    });
  }
  const { rigGlb } = await import("../../io/gltf/write_glb.ts");
  await checkpoint(1);
  return await rigGlb({ mesh, joints, influences, weights });
}

/** Writes a `.glb` file of the mesh, skinned to a joint for each edge and face of a skeleton inside it. */
export async function saveRig(path: string, mesh: Mesh, skeleton: MedialMesh, options: Control = {}): Promise<void> {
  checkNames(options, CONTROL_NAMES);
  formatOf(path, ["glb"]);
  await writeFiles(new Map([[path, await encodeRig(mesh, skeleton, options)]]));
}
