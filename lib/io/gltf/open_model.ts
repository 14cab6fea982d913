/** Opens a glTF with its appearance, which the reader of shapes leaves out. */
import { type Document, ImageUtils, type Node, type Scene } from "@gltf-transform/core";
import { ALL_EXTENSIONS } from "@gltf-transform/extensions";
import { FileError } from "../../base/errors.ts";
import { printable } from "../encoding.ts";
import { bytesAt, geometryOnly, type ReadBeside, unpack } from "./container.ts";
import { readerFor } from "./extensions.ts";
import { nodesToShow } from "./parse_gltf.ts";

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

/** A model must not get any other file of the user's copied into its rig. */
async function imageBytes(uri: string, name: string, readBeside: ReadBeside): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = await bytesAt(uri, "image", name, readBeside);
  if (!ImageUtils.getMimeType(bytes)) {
    throw new FileError(
      `${name}: the image "${printable(decodeURIComponent(uri), 80)}" is not PNG, JPEG, WebP, AVIF or KTX2`,
    );
  }
  return new Uint8Array(bytes);
}

export async function openModel(bytes: Uint8Array, name: string, readBeside: ReadBeside): Promise<Model> {
  const { json: shape, resources } = await geometryOnly(bytes, name, readBeside), whole = unpack(bytes, name).json;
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
  return { name, document, ...nodesToShow(document, []), restoreNodes, warnings };
}

/** To be called once the instances have been laid out. */
export function unpackModel(document: Document): void {
  for (const extension of document.getRoot().listExtensionsUsed()) {
    if (PACKING.test(extension.extensionName)) extension.dispose();
  }
}
