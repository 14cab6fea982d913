/** Adds joints and skin weights to a mesh, or to a glTF model as it came. It is loaded on demand. */
import type { Document, Node, Primitive, Skin } from "@gltf-transform/core";
import { ShapeError } from "../../base/errors.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { counted } from "../../base/words.ts";
import { type Bounds, bounds, type Mesh } from "../../geometry/mesh.ts";
import { pointAt, sub, type Vec3 } from "../../geometry/vector.ts";
import { collapses } from "../affine.ts";
import { baked } from "./bake.ts";
import { type Model, unpackModel } from "./open_model.ts";
import { placesOf, posedVertices } from "./pose.ts";
import { Glb, TRIANGLES } from "./write_glb.ts";

export interface Joint {
  name: string;
  /** An earlier joint, or −1 for the first, which is the root. */
  parent: number;
  position: Vec3;
}

export interface Rig {
  joints: Joint[];
  /** The joints that a point follows: at most four, with weights that add up to 1. */
  influencesAt: (p: Vec3) => { joint: number; weight: number }[];
}

export interface RigFile {
  bytes: Uint8Array;
  warnings: string[];
}

/** At rest no joint is turned, so each turns about the mesh's own axes. */
function addJoints(glb: Glb, joints: readonly Joint[]): Skin {
  const { document, offset } = glb, skin = document.createSkin(), nodes: Node[] = [];
  for (const { name, parent, position } of joints) {
    const node = glb.node(name, sub(position, joints[parent]?.position ?? [0, 0, 0]));
    (nodes[parent] ?? glb.scene).addChild(node);
    skin.addJoint(node);
    nodes.push(node);
  }
  const unbind = ({ position }: Joint): number[] => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, ...sub(offset, position), 1];
  return skin.setSkeleton(nodes[0])
    .setInverseBindMatrices(glb.accessor("MAT4", Float32Array.from(joints.flatMap(unbind))));
}

/** `places` are those of the primitive's vertices in the world. */
async function addWeights(
  glb: Glb,
  primitive: Primitive,
  places: Float64Array,
  { influencesAt }: Rig,
  checkpoint: Checkpoint,
): Promise<void> {
  const count = places.length / 3;
  const joints = new Uint16Array(4 * count), weights = new Float32Array(joints.length);
  for (let v = 0; v < count; v++) {
    if (v % 1024 === 0) await checkpoint(v / count);
    influencesAt(pointAt(places, v)).forEach(({ joint, weight }, k) => {
      weights[4 * v + k] = weight;
      joints[4 * v + k] = weights[4 * v + k] > 0 ? joint : 0;
    });
  }
  primitive.setAttribute("JOINTS_0", glb.accessor("VEC4", joints));
  primitive.setAttribute("WEIGHTS_0", glb.accessor("VEC4", weights));
}

/** The mesh may be open, or wound either way. */
export async function riggedMesh({ positions, triangles }: Mesh, rig: Rig, checkpoint: Checkpoint): Promise<RigFile> {
  const glb = new Glb(positions), skin = addJoints(glb, rig.joints);
  const material = glb.document.createMaterial("surface").setMetallicFactor(0).setDoubleSided(true);
  const surface = glb.primitive(TRIANGLES, glb.points(), triangles).setMaterial(material);
  await addWeights(glb, surface, positions, rig, checkpoint);
  glb.scene.addChild(glb.node("mesh", [0, 0, 0], surface).setSkin(skin));
  return { bytes: await glb.bytes(), warnings: [] };
}

/** The nodes that placed the meshes: their own, those above them, and the joints of their skins. */
function carriersOf(nodes: readonly Node[]): Set<Node> {
  const carriers = new Set(nodes.flatMap((node) => [node, ...node.getSkin()?.listJoints() ?? []]));
  for (const node of carriers) carriers.add(node.getParentNode() ?? node);
  return carriers;
}

/** Moves the animations of morph weights to the new nodes, and drops the others. Returns how many animations moved the carriers. */
function redirectAnimations(document: Document, carriers: Set<Node>, standIns: Map<Node, Node[]>): number {
  return document.getRoot().listAnimations().filter((animation) => {
    const channels = animation.listChannels().filter((channel) => carriers.has(channel.getTargetNode()!));
    const hasMoved = channels.some((channel) => channel.getTargetPath() !== "weights");
    for (const channel of channels) {
      const targets = channel.getTargetPath() === "weights" ? standIns.get(channel.getTargetNode()!) : undefined;
      for (const node of targets ?? []) animation.addChannel(channel.clone().setTargetNode(node));
      channel.dispose();
    }
    const used = new Set(animation.listChannels().map((channel) => channel.getSampler()));
    for (const sampler of animation.listSamplers()) if (!used.has(sampler)) sampler.dispose();
    if (used.size === 0) animation.dispose();
    return hasMoved;
  }).length;
}

/** Takes away the carriers that hold nothing else, and all the data that only they used. */
function removeCarriers(document: Document, carriers: Set<Node>): void {
  const root = document.getRoot();
  const prune = (node: Node | null): void => {
    if (!node || node.isDisposed() || node.listChildren().length > 0) return;
    if (node.getMesh() || node.getCamera() || node.listExtensions().length > 0) return;
    const parent = node.getParentNode();
    node.dispose();
    prune(parent);
  };
  for (const owner of [...root.listSkins(), ...root.listMeshes()]) {
    if (!owner.listParents().every((parent) => parent === root)) continue;
    const primitives = "listPrimitives" in owner ? owner.listPrimitives() : [];
    for (const part of [...primitives.flatMap((one) => one.listTargets()), ...primitives, owner]) part.dispose();
  }
  const joints = new Set(root.listSkins().flatMap((skin) => skin.listJoints()));
  for (const node of carriers) if (!joints.has(node)) prune(node);
  for (const scene of root.listScenes()) if (scene.listChildren().length === 0) scene.dispose();
  for (const accessor of root.listAccessors()) {
    if (accessor.listParents().every((parent) => parent === root)) accessor.dispose();
  }
}

/** Repair may leave a piece of a model out, but adds nothing far from it. */
function checkHolds(model: Bounds, mesh: Bounds, name: string): void {
  const tolerance = 0.05 * mesh.size;
  if ([0, 1, 2].every((k) => model.min[k] <= mesh.min[k] + tolerance && model.max[k] >= mesh.max[k] - tolerance)) {
    return;
  }
  throw new ShapeError(`the mesh is not that of the model ${name}`);
}

/** Each node that shows a mesh gives way to one at the top of the scene, which has the same mesh with a skin. */
export async function riggedModel(
  model: Model,
  mesh: Mesh,
  rig: Rig,
  checkpoint: Checkpoint,
): Promise<RigFile> {
  const { name, document, scene, nodes } = model, glb = new Glb(mesh.positions, document, scene);
  const skin = addJoints(glb, rig.joints), standIns = new Map<Node, Node[]>(), corners: number[] = [];
  for (const [i, node] of nodes.entries()) {
    const given = node.getMesh()!, primitives = given.listPrimitives().filter((one) => one.getAttribute("POSITION"));
    for (const place of placesOf(node)) {
      if (primitives.length === 0 || (collapses(place) && !node.getSkin())) continue;
      const copy = document.createMesh(given.getName()).setExtras(given.getExtras()).setWeights(given.getWeights());
      for (const primitive of primitives) {
        const { positions } = posedVertices(primitive, node, place, name);
        const own = baked(glb, primitive, node, place, name);
        await addWeights(glb, own, positions, rig, (done) => checkpoint((i + done) / nodes.length));
        copy.addPrimitive(own);
        const { min, max } = bounds(positions);
        corners.push(...min, ...max);
      }
      const standIn = document.createNode(node.getName()).setMesh(copy).setSkin(skin).setWeights(node.getWeights());
      glb.scene.addChild(standIn);
      standIns.set(node, [...standIns.get(node) ?? [], standIn]);
    }
  }
  checkHolds(bounds(corners), bounds(mesh.positions), name);
  const carriers = carriersOf([...standIns.keys()]), warnings = [...model.warnings];
  if (nodes.some((node) => node.getSkin())) warnings.push("the model's own skin is replaced");
  const moving = redirectAnimations(document, carriers, standIns);
  if (moving > 0) {
    warnings.push(`the movements of ${counted(moving, "animation")} are left out: new joints move the model`);
  }
  model.restoreNodes();
  for (const [node, copies] of standIns) {
    for (const copy of copies) copy.setExtras(node.getExtras());
    node.setMesh(null).setSkin(null).setWeights([]);
  }
  unpackModel(document);
  removeCarriers(document, carriers);
  return { bytes: await glb.bytes(), warnings };
}
