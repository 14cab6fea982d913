/** Meshes, skeletons and rigs as GLB. It is loaded on demand, since the library behind it is large. */
import {
  type Accessor,
  Document,
  Format,
  type GLTF,
  type Node,
  type Primitive,
  type TypedArray,
  WebIO,
} from "@gltf-transform/core";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds, type Mesh } from "../../geometry/mesh.ts";
import { lerp, sub, type Vec3 } from "../../geometry/vector.ts";
import { viewOf } from "../encoding.ts";

export interface Joint {
  name: string;
  /** An earlier joint, or −1. */
  parent: number;
  position: Vec3;
}

/** A mesh that follows a tree of joints. */
export interface Rig {
  mesh: Mesh;
  joints: Joint[];
  /** Four joints for each vertex, and their weights. */
  influences: Uint16Array<ArrayBuffer>;
  weights: Float32Array<ArrayBuffer>;
}

const POINTS = 0, LINES = 1, TRIANGLES = 4;
const encoder = new TextEncoder();

function packGlb(json: object, buffer?: Uint8Array): Uint8Array {
  const chunks = [{ type: "JSON", data: encoder.encode(JSON.stringify(json)) as Uint8Array, filler: 0x20 }];
  if (buffer) chunks.push({ type: "BIN\0", data: buffer, filler: 0 });
  const padded = (data: Uint8Array): number => 4 * Math.ceil(data.length / 4);
  const bytes = new Uint8Array(chunks.reduce((length, { data }) => length + 8 + padded(data), 12)),
    view = viewOf(bytes);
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

class Glb {
  readonly document = new Document();
  readonly scene = this.document.createScene();
  /** Vertices are float32 but a node's translation is not, so it carries any offset that would cost them digits. */
  readonly offset: Vec3;
  private readonly translations = new Map<Node, Vec3>();

  constructor(private readonly positions: Float64Array) {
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
    const { json, resources } = await new WebIO().writeJSON(this.document, { format: Format.GLB });
    // The library would leave out a translation below 1e-5, however small the shape.
    this.document.getRoot().listNodes().forEach((node, i) => {
      const translation = this.translations.get(node)!;
      if (translation.some((x) => x !== 0)) json.nodes![i].translation = translation;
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

/** At rest no joint is turned, so each turns about the mesh's own axes. */
export function rigGlb({ mesh, joints, influences, weights }: Rig): Promise<Uint8Array> {
  const glb = new Glb(mesh.positions), { document, offset } = glb;
  const root = glb.node("skeleton", offset), skin = document.createSkin().setSkeleton(root), nodes: Node[] = [];
  for (const { name, parent, position } of joints) {
    const node = glb.node(name, sub(position, joints[parent]?.position ?? offset));
    (nodes[parent] ?? root).addChild(node);
    skin.addJoint(node);
    nodes.push(node);
  }
  const unbind = ({ position }: Joint): number[] => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, ...sub(offset, position), 1];
  skin.setInverseBindMatrices(glb.accessor("MAT4", Float32Array.from(joints.flatMap(unbind))));
  const surface = glb.primitive(TRIANGLES, glb.points(), mesh.triangles)
    .setAttribute("JOINTS_0", glb.accessor("VEC4", influences))
    .setAttribute("WEIGHTS_0", glb.accessor("VEC4", weights))
    .setMaterial(document.createMaterial("surface").setMetallicFactor(0));
  glb.scene.addChild(root).addChild(glb.node("mesh", [0, 0, 0], surface).setSkin(skin));
  return glb.bytes();
}
