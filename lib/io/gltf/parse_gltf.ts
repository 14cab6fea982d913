import { type Document, type Mesh, type Node, Primitive, type Scene } from "@gltf-transform/core";
import { FileError, InputError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { noSuchVertex } from "../../base/words.ts";
import { counting } from "../../geometry/mesh.ts";
import { type Affine, collapses } from "../affine.ts";
import { MeshBuilder, type ParsedMesh } from "../mesh_builder.ts";
import { damaged } from "../unpack.ts";
import { geometryOnly, type ReadBeside } from "./container.ts";
import { readerFor } from "./extensions.ts";
import { placesOf, posedVertices } from "./pose.ts";

const { TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } = Primitive.Mode;

function addPrimitive(
  builder: MeshBuilder,
  primitive: Primitive,
  node: Node,
  place: Affine,
  where: string,
): void {
  const mode = primitive.getMode(), first = builder.vertexCount;
  const { positions, isMirrored } = posedVertices(primitive, node, place, where), count = positions.length / 3;
  for (let i = 0; i < positions.length; i += 3) builder.addVertex(positions[i], positions[i + 1], positions[i + 2]);
  const corners = Uint32Array.from(primitive.getIndices()?.getArray() ?? counting(count));
  corners.forEach((index, i) => {
    if (index >= count) throw new FileError(`${where}: ${noSuchVertex(index, count, 0)}`);
    corners[i] += first;
  });
  const add = (a: number, b: number, c: number): void => builder.addFace(isMirrored ? [a, c, b] : [a, b, c], 3);
  if (mode === TRIANGLE_STRIP) builder.addStrip(isMirrored ? [corners[0], ...corners] : corners);
  else if (mode === TRIANGLE_FAN) {
    for (let i = 2; i < corners.length; i++) {
      add(corners[0], corners[i - 1], corners[i]);
    }
  } else for (let i = 2; i < corners.length; i += 3) add(corners[i - 2], corners[i - 1], corners[i]);
}

function surfacesOf(mesh: Mesh): Primitive[] {
  return mesh.listPrimitives().filter((primitive) =>
    primitive.getAttribute("POSITION") && [TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN].includes(primitive.getMode())
  );
}

function meshNodesOf(scene: Scene): Node[] {
  const nodes: Node[] = [];
  scene.traverse((node) => node.getMesh() && nodes.push(node));
  return nodes;
}

/**
 * The nodes with meshes: of the default scene, or else of the first scene that has any, or else of the whole file. In a
 * file without such nodes, each mesh is given one.
 */
export function nodesToShow(document: Document, warnings: string[]): { nodes: Node[]; scene?: Scene } {
  const root = document.getRoot(), scenes = root.listScenes(), usual = root.getDefaultScene() ?? scenes[0];
  const scene = usual && [usual, ...scenes].find((scene) => meshNodesOf(scene).length > 0);
  const instead = scene ? `scene ${scenes.indexOf(scene)}` : "the whole file";
  if (scene !== usual) warnings.push(`the default scene has no mesh, so ${instead} was read`);
  const nodes = scene ? meshNodesOf(scene) : root.listNodes().filter((node) => node.getMesh());
  if (nodes.length > 0) return { nodes, scene };
  return { nodes: root.listMeshes().map((mesh) => document.createNode(mesh.getName()).setMesh(mesh)) };
}

/** Each primitive that is shown, once for each place. */
function* shown(nodes: Node[]): Generator<{ primitive: Primitive; node: Node; place: Affine }> {
  for (const node of nodes) {
    for (const primitive of surfacesOf(node.getMesh()!)) {
      for (const place of placesOf(node)) if (node.getSkin() || !collapses(place)) yield { primitive, node, place };
    }
  }
}

async function flatten(document: Document, name: string, checkpoint: Checkpoint): Promise<ParsedMesh> {
  const builder = new MeshBuilder({ where: name }), { nodes } = nodesToShow(document, builder.warnings);
  // Instances multiply, so they are counted before any is made.
  let total = 0;
  for (const { primitive } of shown(nodes)) {
    total += Math.max(3, primitive.getAttribute("POSITION")!.getCount());
    checkLimit(name, total, "vertices");
  }
  const numbers = new Map(document.getRoot().listMeshes().map((mesh, i) => [mesh, i]));
  for (const { primitive, node, place } of shown(nodes)) {
    await checkpoint(builder.vertexCount / total);
    addPrimitive(builder, primitive, node, place, `${name}, mesh ${numbers.get(node.getMesh()!)}`);
  }
  return builder.finish();
}

/** The triangles of the default scene in its default pose, in world coordinates. */
export async function parseGltf(
  bytes: Uint8Array,
  name: string,
  readBeside: ReadBeside | undefined,
  checkpoint: Checkpoint,
): Promise<ParsedMesh> {
  let cancellation: unknown;
  const pause: Checkpoint = (fraction) => checkpoint(fraction).catch((reason) => Promise.reject(cancellation = reason));
  try {
    const file = await geometryOnly(bytes, name, readBeside), reader = await readerFor(file.json.extensionsUsed!);
    return await flatten(await reader.readJSON(file), name, pause);
  } catch (error) {
    // The library does not validate: a damaged file surfaces as whatever error it happens to cause.
    if (error instanceof InputError || error === cancellation) throw error;
    throw damaged(name, "glTF", error);
  }
}
