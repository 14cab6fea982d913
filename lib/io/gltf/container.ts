/** Opens a glTF or GLB file, and checks what the library takes on trust. */
import type { GLTF, JSONDocument } from "@gltf-transform/core";
import { FileError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import { checked, listOf, number } from "../../base/schema.ts";
import { headOf, printable, textOf, viewOf } from "../encoding.ts";
import { DRACO, INSTANCING, MESHOPT } from "./extensions.ts";

/** Gives the bytes of a file that a glTF names, by a path relative to the glTF. */
export type ReadBeside = (path: string) => Promise<Uint8Array>;

/** Required extensions that change only the look, or that core glTF reading already covers. */
const HARMLESS = /^KHR_(mesh_quantization$|materials_|texture_|lights_)|^EXT_texture_/;
/** The ratified name of the same extension. What it adds to the stream, the decoder reads too. */
const MESHOPT_RATIFIED = "KHR_meshopt_compression";
const SHAPING_ATTRIBUTE = /^(POSITION|JOINTS_\d+|WEIGHTS_\d+)$/;
const MATRIX = listOf(number(-1e38, 1e38), 16, 16);

interface Packed {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
  count: number;
  byteStride: number;
}

/** The JSON and, for GLB, the binary chunk. The library's own splitter would insist on having the images too. */
export function unpack(bytes: Uint8Array, name: string): { json: GLTF.IGLTF; chunk?: Uint8Array } {
  const parse = (text: Uint8Array): GLTF.IGLTF => JSON.parse(textOf(text, name));
  if (headOf(bytes, 4) !== "glTF") return { json: parse(bytes) };
  const view = viewOf(bytes);
  if (bytes.length < 20 || view.getUint32(8, true) > bytes.length) {
    throw new FileError(`${name}: truncated at byte ${bytes.length}; the GLB header promises more`);
  }
  if (view.getUint32(4, true) !== 2) throw new FileError(`${name}, byte 4: only version 2 of GLB is read`);
  const end = 20 + view.getUint32(12, true);
  return { json: parse(bytes.subarray(20, end)), chunk: bytes.subarray(end + 8) };
}

/** The data of a buffer or an image. */
export async function bytesAt(uri: string, kind: string, name: string, readBeside?: ReadBeside): Promise<Uint8Array> {
  if (uri.startsWith("data:")) return Uint8Array.fromBase64(uri.slice(uri.indexOf(",") + 1));
  const path = decodeURIComponent(uri), label = `${name}: the ${kind} "${printable(path, 80)}"`;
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
  let unpacked = 0;
  bufferViews.forEach((view, i) => {
    const packed = view.extensions?.[MESHOPT] as Packed | undefined;
    const { buffer, byteOffset = 0, byteLength } = packed ?? view;
    if (packed) {
      view.byteLength = packed.count * packed.byteStride;
      checkLimit(`${name}, buffer view ${i}`, unpacked += view.byteLength, "unpacked bytes");
    }
    if (![byteOffset, byteLength, sizes[buffer]].every(Number.isInteger)) {
      throw new FileError(`${name}, buffer view ${i}: it needs a buffer that exists, and a whole offset and length`);
    }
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

/** Leaves out materials and the attributes that do not shape the surface, so that they are not even decoded. */
function dropAppearance({ meshes = [] }: GLTF.IGLTF): void {
  const shaping = (attributes: Record<string, number>): Record<string, number> =>
    Object.fromEntries(Object.entries(attributes).filter(([key]) => SHAPING_ATTRIBUTE.test(key)));
  for (const primitive of meshes.flatMap(({ primitives }) => primitives)) {
    const draco = primitive.extensions?.[DRACO] as { attributes: Record<string, number> } | undefined;
    delete primitive.material;
    for (const holder of draco ? [primitive, draco] : [primitive]) holder.attributes = shaping(holder.attributes);
  }
}

/** The library takes a missing offset of sparse data to be the accessor's own. */
function spellOutSparseOffsets({ accessors = [] }: GLTF.IGLTF): void {
  for (const part of accessors.flatMap(({ sparse }) => sparse ? [sparse.indices, sparse.values] : [])) {
    part.byteOffset ??= 0;
  }
}

/** The library splits a matrix into a move, a turn and a scale. That loses shear, and makes NaN of a zero scale. */
function setMatricesAside({ nodes = [] }: GLTF.IGLTF, name: string): void {
  for (const [i, node] of nodes.entries()) {
    const { matrix } = node;
    if (matrix) checked(MATRIX, matrix, `${name}, node ${i}: its matrix`, FileError);
    node.extras = { matrix };
    delete node.matrix;
  }
}

/** The extensions that bear on the shape, in the names that the library knows. */
function shapingExtensions(json: GLTF.IGLTF, name: string): string[] {
  const named = [...json.extensionsUsed ?? [], ...json.extensionsRequired ?? []];
  const read = [DRACO, MESHOPT, MESHOPT_RATIFIED, INSTANCING];
  const unread = json.extensionsRequired?.find((extension) => !HARMLESS.test(extension) && !read.includes(extension));
  if (unread) throw new FileError(`${name}: the extension ${printable(unread, 40)} is not read; export without it`);
  for (const { extensions } of [...json.buffers ?? [], ...json.bufferViews ?? []]) {
    if (extensions?.[MESHOPT_RATIFIED]) extensions[MESHOPT] = extensions[MESHOPT_RATIFIED];
  }
  if (named.includes(MESHOPT_RATIFIED)) named.push(MESHOPT);
  return [DRACO, MESHOPT, INSTANCING].filter((extension) => named.includes(extension));
}

/** The file with its buffers loaded and everything about appearance and animation left out. */
export async function geometryOnly(bytes: Uint8Array, name: string, readBeside?: ReadBeside): Promise<JSONDocument> {
  const { json, chunk } = unpack(bytes, name), resources: JSONDocument["resources"] = {}, sizes: number[] = [];
  if (!json.asset) throw new FileError(`${name}: this JSON is not glTF; it has no "asset"`);
  const extensionsUsed = shapingExtensions(json, name);
  for (const [i, buffer] of (json.buffers ?? []).entries()) {
    // A fallback buffer only stands in for packed data, and need not exist.
    const isFallback = (buffer.extensions?.[MESHOPT] as { fallback?: boolean } | undefined)?.fallback;
    const data = isFallback ? undefined : buffer.uri ? await bytesAt(buffer.uri, "buffer", name, readBeside) : chunk;
    buffer.uri = `${i}.bin`;
    resources[buffer.uri] = new Uint8Array(data ?? []);
    sizes.push(resources[buffer.uri].length);
  }
  checkAccessors(json, sizes, name);
  checkHierarchy(json, name);
  dropAppearance(json);
  spellOutSparseOffsets(json);
  setMatricesAside(json, name);
  const { asset, accessors, buffers, bufferViews, cameras, meshes, nodes, scene, scenes, skins } = json;
  const shape = { accessors, buffers, bufferViews, cameras, meshes, nodes, scene, scenes, skins };
  return { json: { asset, extensionsUsed, extensionsRequired: extensionsUsed, ...shape }, resources };
}
