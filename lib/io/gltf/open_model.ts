/** Opens a glTF with its appearance, which the reader of shapes leaves out. */
import { type Document, type GLTF, ImageUtils, type Node, type Scene } from "@gltf-transform/core";
import { ALL_EXTENSIONS } from "@gltf-transform/extensions";
import { FileError } from "../../base/errors.ts";
import { headOf, printable, textOf, viewOf } from "../encoding.ts";
import { geometryOnly, type ReadBeside } from "./container.ts";
import { readerFor } from "./extensions.ts";

export interface Model {
  name: string;
  /** As in `geometryOnly`, each node's matrix is among its extras. */
  document: Document;
  /** The nodes with meshes that are shown, and their scene if they have one. */
  nodes: Node[];
  scene?: Scene;
  /** Gives the nodes their own extras and matrices back. */
  restoreNodes: () => void;
  warnings: string[];
}

/** These only pack geometry, and are undone on reading. */
const PACKING = /^(KHR_draco_mesh|\w+_meshopt)_compression$|^EXT_mesh_gpu_instancing$/;
const KNOWN = ALL_EXTENSIONS.filter(({ EXTENSION_NAME }) => !PACKING.test(EXTENSION_NAME));

function jsonOf(bytes: Uint8Array, name: string): GLTF.IGLTF {
  const isBinary = headOf(bytes, 4) === "glTF";
  return JSON.parse(textOf(isBinary ? bytes.subarray(20, 20 + viewOf(bytes).getUint32(12, true)) : bytes, name));
}

/** A model must not get any other file of the user's copied into its rig. */
async function imageBytes(uri: string, name: string, readBeside: ReadBeside): Promise<Uint8Array<ArrayBuffer>> {
  const path = decodeURIComponent(uri), label = `${name}: the image "${printable(path, 80)}"`;
  if (/^([a-z][a-z\d+.-]*:|[/\\])|\p{Cc}/iu.test(path)) {
    throw new FileError(`${label} is not a relative path, and nothing is fetched; save the model as GLB`);
  }
  const bytes = await readBeside(path).catch((error: Error) => {
    throw new FileError(`${label} cannot be read (${error.message})`);
  });
  if (!ImageUtils.getMimeType(bytes)) throw new FileError(`${label} is not PNG, JPEG, WebP, AVIF or KTX2`);
  return new Uint8Array(bytes);
}

function meshNodesOf(scene: Scene): Node[] {
  const nodes: Node[] = [];
  scene.traverse((node) => node.getMesh() && nodes.push(node));
  return nodes;
}

/** Those that `parseGltf` reads. Meshes of a file without such nodes are given one each. */
function shownNodes(document: Document): Pick<Model, "nodes" | "scene"> {
  const root = document.getRoot();
  const scene = [root.getDefaultScene() ?? [], ...root.listScenes()].flat().find((one) => meshNodesOf(one).length > 0);
  const nodes = scene ? meshNodesOf(scene) : root.listNodes().filter((node) => node.getMesh());
  if (nodes.length > 0) return { nodes, scene };
  return { nodes: root.listMeshes().map((mesh) => document.createNode(mesh.getName()).setMesh(mesh)) };
}

export async function openModel(bytes: Uint8Array, name: string, readBeside: ReadBeside): Promise<Model> {
  const { json: shape, resources } = await geometryOnly(bytes, name, readBeside), whole = jsonOf(bytes, name);
  const reader = (await readerFor(shape.extensionsUsed!)).registerExtensions(KNOWN);
  for (const { uri } of whole.images ?? []) {
    if (uri && !uri.startsWith("data:")) resources[uri] = await imageBytes(uri, name, readBeside);
  }
  const isKnown = (extension: string): boolean => KNOWN.some(({ EXTENSION_NAME }) => EXTENSION_NAME === extension);
  const { extensionsUsed: used = [], extensionsRequired: required = [] } = whole;
  const document = await reader.readJSON({
    resources,
    json: {
      ...whole,
      ...shape,
      meshes: whole.meshes,
      extensionsUsed: [...shape.extensionsUsed!, ...used.filter(isKnown)],
      extensionsRequired: required.filter(isKnown),
    },
  });
  const own = document.getRoot().listNodes();
  const restoreNodes = (): void =>
    whole.nodes?.forEach(({ extras = {}, matrix }, i) => {
      if (own[i].isDisposed()) return;
      own[i].setExtras(extras);
      if (matrix) own[i].setMatrix(matrix as Parameters<Node["setMatrix"]>[0]);
      // A matrix that hides its node has no rotation.
      if (!own[i].getRotation().every(Number.isFinite)) own[i].setRotation([0, 0, 0, 1]);
    });
  const warnings = used.filter((extension) => !isKnown(extension) && !PACKING.test(extension))
    .map((extension) => `the extension ${printable(extension, 40)} is left out of the rig`);
  return { name, document, ...shownNodes(document), restoreNodes, warnings };
}

/** To be called once the instances have been laid out. */
export function unpackModel(document: Document): void {
  for (const extension of document.getRoot().listExtensionsUsed()) {
    if (PACKING.test(extension.extensionName)) extension.dispose();
  }
}
