/** Where a glTF's vertices are when no animation plays: morphed, then skinned or placed. */
import { type Accessor, type mat4, MathUtils, type Node, type Primitive, type Skin } from "@gltf-transform/core";
import type { InstancedMesh } from "@gltf-transform/extensions";
import { FileError } from "../../base/errors.ts";
import { addScaled, type Vec3 } from "../../geometry/vector.ts";
import { type Affine, composed, IDENTITY, mirrors, transformed } from "../affine.ts";
import { INSTANCING } from "./extensions.ts";

const affineOf = (matrix: readonly number[]): Affine => matrix.filter((_, i) => i % 4 < 3);

/** From the node to the world. `geometryOnly` keeps a node's matrix among its extras. */
function worldOf(node: Node): Affine {
  let world = IDENTITY;
  for (let at: Node | null = node; at; at = at.getParentNode()) {
    world = composed(affineOf(at.getExtras().matrix as number[] | undefined ?? at.getMatrix()), world);
  }
  return world;
}

/** The node's transform, or that of each of its instances. */
export function* placesOf(node: Node): Generator<Affine> {
  const world = worldOf(node), instances = node.getExtension<InstancedMesh>(INSTANCING);
  if (!instances) return yield world;
  const count = instances.listAttributes()[0]?.getCount() ?? 0;
  for (let i = 0; i < count; i++) {
    const read = <T extends number[]>(key: string, usual: T): T =>
      instances.getAttribute(key)?.getElement(i, usual) ?? usual;
    const matrix = MathUtils.compose(
      read("TRANSLATION", [0, 0, 0]),
      read("ROTATION", [0, 0, 0, 1]),
      read("SCALE", [1, 1, 1]),
      new Array(16) as mat4,
    );
    yield composed(world, affineOf(matrix));
  }
}

/** From the mesh as it was bound to each joint as it stands. */
function jointTransforms(skin: Skin): Affine[] {
  const unbind = skin.getInverseBindMatrices();
  return skin.listJoints().map((joint, i) =>
    composed(worldOf(joint), unbind ? affineOf(unbind.getElement(i, [])) : IDENTITY)
  );
}

/** Gives each vertex's blend of its joints, or undefined if the primitive is not skinned. */
export function skinning(
  primitive: Primitive,
  skin: Skin | null,
  where: string,
): ((v: number) => Affine) | undefined {
  const sets = primitive.listSemantics().filter((key) => key.startsWith("JOINTS_"))
    .map((key) => [primitive.getAttribute(key), primitive.getAttribute(key.replace("JOINTS", "WEIGHTS"))])
    .filter((set): set is Accessor[] => set[1] !== null);
  if (!skin || sets.length === 0) return undefined;
  const joints = jointTransforms(skin);
  return (v): Affine => {
    const indices = sets.flatMap(([set]) => set.getElement(v, [] as number[]));
    const weights = sets.flatMap(([, set]) => set.getElement(v, [] as number[]));
    // Rounded weights miss 1 a little. A vertex with none follows its first joint, as viewers have it.
    if (Math.max(...weights) === 0) weights[0] = 1;
    const total = weights.reduce((a, b) => a + b), blend = new Array<number>(12).fill(0);
    weights.forEach((weight, i) => {
      if (weight === 0) return;
      const joint = joints[indices[i]];
      if (!joint) throw new FileError(`${where}, vertex ${v}: its skin has no joint ${indices[i]}`);
      for (let k = 0; k < 12; k++) blend[k] += weight / total * joint[k];
    });
    return blend;
  };
}

/** x, y, z in the world. The format says that a skinned mesh ignores its own `place`. */
export function posedVertices(
  primitive: Primitive,
  node: Node,
  place: Affine,
  where: string,
): { positions: Float64Array; isMirrored: boolean } {
  const points = primitive.getAttribute("POSITION")!, positions = new Float64Array(3 * points.getCount());
  const weights = node.getWeights().length > 0 ? node.getWeights() : node.getMesh()!.getWeights();
  const morphs = primitive.listTargets().map((target, i) => ({
    moves: target.getAttribute("POSITION"),
    weight: weights[i],
  }))
    .filter(({ moves, weight }) => moves && weight);
  const transformAt = skinning(primitive, node.getSkin(), where) ?? ((): Affine => place);
  for (let v = 0; v < points.getCount(); v++) {
    let p = points.getElement<Vec3>(v, [0, 0, 0]);
    for (const { moves, weight } of morphs) p = addScaled(p, moves!.getElement<Vec3>(v, [0, 0, 0]), weight);
    positions.set(transformed(transformAt(v), p), 3 * v);
  }
  return { positions, isMirrored: positions.length > 0 && mirrors(transformAt(0)) };
}
