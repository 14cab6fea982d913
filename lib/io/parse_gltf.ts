import { type Document, type GLTF, type JSONDocument, Logger, type Node, Primitive, WebIO } from "@gltf-transform/core";
import { FileError, InputError } from "../geometry/errors.ts";
import { asciiCompatible, headOf, printable, viewOf } from "./encoding.ts";
import { checkLimit, counted } from "./limits.ts";
import { MeshBuilder, noSuchVertex, type ParsedMesh } from "./mesh_builder.ts";

/** Gives the bytes of a file that a glTF names, by a path relative to the glTF. */
export type ReadBeside = (path: string) => Promise<Uint8Array>;

/** Required extensions that change only the look, or that core glTF reading already covers. */
const HARMLESS = /^KHR_(mesh_quantization$|materials_|texture_|lights_)|^EXT_texture_/;
const { TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } = Primitive.Mode;

/** The JSON and, for GLB, the binary chunk. The library's own splitter would insist on having the images too. */
function unpack(bytes: Uint8Array, name: string): { json: GLTF.IGLTF; chunk?: Uint8Array } {
  const parse = (text: Uint8Array): GLTF.IGLTF => JSON.parse(new TextDecoder().decode(text));
  if (headOf(bytes, 4) !== "glTF") return { json: parse(asciiCompatible(bytes)) };
  const view = viewOf(bytes);
  if (bytes.length < 20 || view.getUint32(8, true) > bytes.length) {
    throw new FileError(`${name}: truncated at byte ${bytes.length}; the GLB header promises more`);
  }
  if (view.getUint32(4, true) !== 2) throw new FileError(`${name}, byte 4: only version 2 of GLB is read`);
  const end = 20 + view.getUint32(12, true);
  return { json: parse(bytes.subarray(20, end)), chunk: bytes.subarray(end + 8) };
}

async function bufferBytes(uri: string, name: string, readBeside?: ReadBeside): Promise<Uint8Array> {
  if (uri.startsWith("data:")) {
    const text = atob(uri.slice(uri.indexOf(",") + 1));
    return new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  }
  const path = decodeURIComponent(uri), label = `${name}: the buffer "${printable(path, 80)}"`;
  if (/^([a-z][a-z\d+.-]*:|[/\\])|\p{Cc}/iu.test(path)) {
    throw new FileError(`${label} is not a relative path, and nothing is fetched; save the model as GLB`);
  }
  if (!readBeside) throw new FileError(`${label} is a separate file; use loadMesh, or save the model as GLB`);
  return await readBeside(path).catch((error: Error) => {
    throw new FileError(`${label} cannot be read (${error.message})`);
  });
}

/** The library allocates what an accessor claims and reads it without looking at the buffer's length. */
function checkAccessors({ accessors = [], bufferViews = [] }: GLTF.IGLTF, sizes: number[], name: string): void {
  bufferViews.forEach(({ buffer, byteOffset = 0, byteLength }, i) => {
    if (byteOffset + byteLength <= sizes[buffer]) return;
    throw new FileError(`${name}, buffer view ${i}: truncated; it ends past the end of its buffer`);
  });
  let unbacked = 0;
  accessors.forEach(({ count, bufferView, sparse }, i) => {
    if (bufferView === undefined || sparse) checkLimit(`${name}, accessor ${i}`, unbacked += count, "vertices");
    if ((bufferView === undefined || count <= bufferViews[bufferView].byteLength) && (sparse?.count ?? 0) <= count) {
      return;
    }
    throw new FileError(`${name}, accessor ${i}: its count of ${count} does not fit its data`);
  });
}

/** The library follows parents without looking for cycles. */
function checkHierarchy({ nodes = [] }: GLTF.IGLTF, name: string): void {
  const parents = new Map(nodes.flatMap(({ children = [] }, i) => children.map((child) => [child, i] as const)));
  const rooted = new Set<number>();
  nodes.forEach((_, i) => {
    const path = new Set<number>();
    for (let n: number | undefined = i; n !== undefined && !rooted.has(n); n = parents.get(n)) {
      if (path.has(n)) throw new FileError(`${name}, node ${n}: it is its own ancestor`);
      path.add(n);
    }
    for (const n of path) rooted.add(n);
  });
}

/** The file with its buffers loaded and everything about appearance and animation left out. */
async function geometryOnly(bytes: Uint8Array, name: string, readBeside?: ReadBeside): Promise<JSONDocument> {
  const { json, chunk } = unpack(bytes, name), resources: JSONDocument["resources"] = {}, sizes: number[] = [];
  if (!json.asset) throw new FileError(`${name}: this JSON is not glTF; it has no "asset"`);
  const needed = [
    ...json.extensionsRequired ?? [],
    ...json.extensionsUsed?.filter((e) => /gpu_instancing/.test(e)) ?? [],
  ];
  const unread = needed.find((extension) => !HARMLESS.test(extension));
  if (unread) throw new FileError(`${name}: the extension ${printable(unread, 40)} is not read; export without it`);
  for (const [i, buffer] of (json.buffers ?? []).entries()) {
    const data = buffer.uri ? await bufferBytes(buffer.uri, name, readBeside) : chunk;
    sizes.push((resources[buffer.uri = `${i}.bin`] = new Uint8Array(data ?? [])).length);
  }
  checkAccessors(json, sizes, name);
  checkHierarchy(json, name);
  for (const mesh of json.meshes ?? []) for (const primitive of mesh.primitives) delete primitive.material;
  const { asset, accessors, buffers, bufferViews, cameras, meshes, nodes, scene, scenes, skins } = json;
  return { json: { asset, accessors, buffers, bufferViews, cameras, meshes, nodes, scene, scenes, skins }, resources };
}

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** `m` is a column-major affine matrix. */
function addPrimitive(builder: MeshBuilder, primitive: Primitive, m: readonly number[], where: string): void {
  const points = primitive.getAttribute("POSITION"), mode = primitive.getMode();
  if (!points || ![TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN].includes(mode)) return;
  const first = builder.vertexCount, count = points.getCount(), p = [0, 0, 0];
  for (let v = 0; v < count; v++) {
    const [x, y, z] = points.getElement(v, p);
    builder.addVertex(
      m[0] * x + m[4] * y + m[8] * z + m[12],
      m[1] * x + m[5] * y + m[9] * z + m[13],
      m[2] * x + m[6] * y + m[10] * z + m[14],
    );
  }
  const corners = Uint32Array.from(primitive.getIndices()?.getArray() ?? new Uint32Array(count).map((_, v) => v));
  corners.forEach((index, i) => {
    if (index >= count) throw new FileError(`${where}: ${noSuchVertex(index, count, 0)}`);
    corners[i] += first;
  });
  const determinant = m[0] * (m[5] * m[10] - m[6] * m[9]) - m[4] * (m[1] * m[10] - m[2] * m[9]) +
    m[8] * (m[1] * m[6] - m[2] * m[5]);
  const add = (a: number, b: number, c: number): void => builder.addFace(determinant < 0 ? [a, c, b] : [a, b, c], 3);
  if (mode === TRIANGLE_STRIP) builder.addStrip(determinant < 0 ? [corners[0], ...corners] : corners);
  else if (mode === TRIANGLE_FAN) {
    for (let i = 2; i < corners.length; i++) {
      add(corners[0], corners[i - 1], corners[i]);
    }
  } else for (let i = 2; i < corners.length; i += 3) add(corners[i - 2], corners[i - 1], corners[i]);
}

function flatten(document: Document, name: string): ParsedMesh {
  const root = document.getRoot(), scene = root.getDefaultScene() ?? root.listScenes()[0];
  const builder = new MeshBuilder({ where: name }), nodes: Node[] = scene ? [] : root.listNodes();
  scene?.traverse((node) => nodes.push(node));
  const placed = nodes.flatMap((node) => {
    const mesh = node.getMesh();
    // The format says that a skinned mesh ignores its node's transform.
    return mesh ? [{ mesh, matrix: node.getSkin() ? IDENTITY : node.getWorldMatrix() }] : [];
  });
  if (nodes.length === 0) { for (const mesh of root.listMeshes()) placed.push({ mesh, matrix: IDENTITY }); }
  const numbers = new Map(root.listMeshes().map((mesh, i) => [mesh, i]));
  for (const { mesh, matrix } of placed) {
    for (const part of mesh.listPrimitives()) addPrimitive(builder, part, matrix, `${name}, mesh ${numbers.get(mesh)}`);
  }
  const posed = nodes.filter((node) => node.getSkin() || node.getMesh()?.getWeights().some((w) => w !== 0)).length;
  if (posed > 0) {
    builder.warnings.push(`read ${counted(posed, "skinned or morphed mesh", "skinned or morphed meshes")} at rest`);
  }
  return builder.finish();
}

/** The triangles of the default scene, in world coordinates. */
export async function parseGltf(bytes: Uint8Array, name: string, readBeside?: ReadBeside): Promise<ParsedMesh> {
  try {
    const io = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT));
    return flatten(await io.readJSON(await geometryOnly(bytes, name, readBeside)), name);
  } catch (error) {
    // The library does not validate: a damaged file surfaces as whatever error it happens to cause.
    if (error instanceof InputError) throw error;
    const cause = printable(error instanceof Error ? error.message : String(error), 120);
    throw new FileError(`${name}: damaged glTF (${cause})`, { cause: error });
  }
}
