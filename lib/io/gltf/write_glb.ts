/** Meshes and skeletons as GLB. It is loaded on demand, since the library behind it is large. */
import {
  type Accessor,
  Document,
  type Extension,
  Format,
  type GLTF,
  type Node,
  type Primitive,
  type Scene,
  type TypedArray,
  WebIO,
} from "@gltf-transform/core";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds, type Mesh } from "../../geometry/mesh.ts";
import { lerp, type Vec3 } from "../../geometry/vector.ts";
import { viewOf } from "../encoding.ts";

const POINTS = 0, LINES = 1;
export const TRIANGLES = 4;
const encoder = new TextEncoder();

function packGlb(json: object, buffer?: Uint8Array): Uint8Array {
  const chunks = [{ type: "JSON", data: encoder.encode(JSON.stringify(json)) as Uint8Array, filler: 0x20 }];
  if (buffer) chunks.push({ type: "BIN\0", data: buffer, filler: 0 });
  const padded = (data: Uint8Array): number => 4 * Math.ceil(data.length / 4);
  const bytes = new Uint8Array(chunks.reduce((length, { data }) => length + 8 + padded(data), 12));
  const view = viewOf(bytes);
  bytes.set(encoder.encode("glTF"));
  view.setUint32(4, 2, true);
  view.setUint32(8, bytes.length, true);
  let at = 12;
  for (const { type, data, filler } of chunks) {
    view.setUint32(at, padded(data), true);
    bytes.set(encoder.encode(type), at + 4);
    bytes.fill(filler, at + 8, at + 8 + padded(data)).set(data, at + 8);
    at += 8 + padded(data);
  }
  return bytes;
}

export class Glb {
  /** Vertices are float32 but a node's translation is not, so it carries any offset that would cost them digits. */
  readonly offset: Vec3;
  private readonly translations = new Map<Node, Vec3>();

  constructor(
    private readonly positions: Float64Array,
    readonly document: Document = new Document(),
    readonly scene: Scene = document.createScene(),
  ) {
    const { min, max, size } = bounds(positions), centre = lerp(min, max, 0.5);
    this.offset = centre.some((x) => Math.abs(x) > 2 * size) ? centre : [0, 0, 0];
    this.document.getRoot().setDefaultScene(this.scene);
  }

  accessor(type: GLTF.AccessorType, array: TypedArray): Accessor {
    const buffer = this.document.getRoot().listBuffers()[0] ?? this.document.createBuffer();
    return this.document.createAccessor("", buffer).setType(type).setArray(array);
  }

  points(): Accessor {
    return this.accessor("VEC3", Float32Array.from(this.positions, (x, i) => x - this.offset[i % 3]));
  }

  primitive(mode: GLTF.MeshPrimitiveMode, points: Accessor, indices?: Uint32Array): Primitive {
    return this.document.createPrimitive().setMode(mode).setAttribute("POSITION", points)
      .setIndices(indices ? this.accessor("SCALAR", new Uint32Array(indices)) : null);
  }

  node(name: string, translation: Vec3, ...primitives: Primitive[]): Node {
    const node = this.document.createNode(name);
    this.translations.set(node, translation);
    if (primitives.length === 0) return node;
    return node.setMesh(primitives.reduce((mesh, one) => mesh.addPrimitive(one), this.document.createMesh()));
  }

  async bytes(): Promise<Uint8Array> {
    const root = this.document.getRoot(), [buffer, ...others] = root.listBuffers();
    // GLB has one buffer.
    for (const accessor of root.listAccessors()) accessor.setBuffer(buffer);
    for (const other of others) other.dispose();
    const extensions = root.listExtensionsUsed().map((extension) => extension.constructor as typeof Extension);
    const writer = new WebIO().registerExtensions(extensions);
    const { json, resources } = await writer.writeJSON(this.document, { format: Format.GLB });
    // The library would leave out a translation below 1e-5, however small the shape.
    root.listNodes().forEach((node, i) => {
      const translation = this.translations.get(node);
      if (translation?.some((x) => x !== 0)) json.nodes![i].translation = translation;
    });
    return packGlb(json, Object.values(resources)[0]);
  }
}

export function meshGlb({ positions, triangles }: Mesh): Promise<Uint8Array> {
  const glb = new Glb(positions);
  if (triangles.length > 0) {
    glb.scene.addChild(glb.node("", glb.offset, glb.primitive(TRIANGLES, glb.points(), triangles)));
  }
  return glb.bytes();
}

/** Points, lines and triangles on the same vertices, each with its `_RADIUS`. */
export function skeletonGlb({ positions, radii, edges, faces }: MedialMesh): Promise<Uint8Array> {
  const glb = new Glb(positions), points = glb.points(), radius = glb.accessor("SCALAR", Float32Array.from(radii));
  const primitives = [glb.primitive(POINTS, points)];
  if (edges.length > 0) primitives.push(glb.primitive(LINES, points, edges));
  if (faces.length > 0) {
    const sheet = glb.document.createMaterial("sheet").setDoubleSided(true).setMetallicFactor(0);
    primitives.push(glb.primitive(TRIANGLES, points, faces).setMaterial(sheet));
  }
  for (const primitive of primitives) primitive.setAttribute("_RADIUS", radius);
  glb.scene.addChild(glb.node("skeleton", glb.offset, ...primitives));
  return glb.bytes();
}
