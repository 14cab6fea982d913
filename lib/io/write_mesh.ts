import { OptionError } from "../base/errors.ts";
import { type Mesh, triangleCorners } from "../geometry/mesh.ts";
import { areaNormal, unit } from "../geometry/vector.ts";
import { roundToFloat32 } from "../repair/round_to_float32.ts";
import type { LoadedMesh, Space } from "../repair/solidify.ts";
import { viewOf } from "./encoding.ts";

export const MESH_FORMATS = ["obj", "ply", "stl", "glb"] as const;
export type MeshFormat = typeof MESH_FORMATS[number];

const encoder = new TextEncoder();

/** Geometry in an anatomical frame, which is written where 3D Slicer looks for it. */
export type InSpace<T> = T & { space?: Space };

/** The line that names the frame, if there is one. */
export const spaceLines = (comment: string, space?: Space): string[] => space ? [`${comment} SPACE=${space}`] : [];

function* objLines(objects: readonly { name?: string; mesh: Mesh }[], space?: Space): Generator<string> {
  yield* spaceLines("#", space);
  let base = 1;
  for (const { name, mesh: { positions: p, triangles: t } } of objects) {
    // A name must stay one word: no line end, comment or continuation.
    if (name !== undefined) yield `o ${name.replace(/[\s\p{Cc}#\\]/gu, "_")}`;
    for (let i = 0; i < p.length; i += 3) yield `v ${p[i]} ${p[i + 1]} ${p[i + 2]}`;
    for (let h = 0; h < t.length; h += 3) yield `f ${t[h] + base} ${t[h + 1] + base} ${t[h + 2] + base}`;
    base += p.length / 3;
  }
}

/** The longest lines of an OBJ file, but for names: a double has up to 25 characters, and an index 10. */
const VERTEX_BYTES = 80, FACE_BYTES = 35;

/** One OBJ file with an `o` line for each mesh that has a name, at full precision. */
export function encodeObjects(objects: readonly { name?: string; mesh: Mesh }[], space?: Space): Uint8Array {
  let room = VERTEX_BYTES, length = 0, text = "";
  for (const { name = "", mesh } of objects) {
    room += 3 * (name.length + 1) + (VERTEX_BYTES * mesh.positions.length + FACE_BYTES * mesh.triangles.length) / 3;
  }
  // Room that is never written takes no memory. The whole text may be longer than a string can be.
  const bytes = new Uint8Array(room);
  for (const line of objLines(objects, space)) {
    if ((text += line + "\n").length < 1 << 16) continue;
    length += encoder.encodeInto(text, bytes.subarray(length)).written;
    text = "";
  }
  return bytes.subarray(0, length + encoder.encodeInto(text, bytes.subarray(length)).written);
}

function encodePly({ positions, triangles, space }: InSpace<Mesh>): Uint8Array {
  const header = encoder.encode([
    "ply",
    "format binary_little_endian 1.0",
    ...spaceLines("comment", space),
    `element vertex ${positions.length / 3}`,
    ...["x", "y", "z"].map((axis) => `property double ${axis}`),
    `element face ${triangles.length / 3}`,
    "property list uchar int vertex_indices",
    "end_header\n",
  ].join("\n"));
  const facesAt = header.length + 8 * positions.length;
  const bytes = new Uint8Array(facesAt + 13 * triangles.length / 3), view = viewOf(bytes);
  bytes.set(header);
  positions.forEach((x, i) => view.setFloat64(header.length + 8 * i, x, true));
  for (let h = 0, at = facesAt; h < triangles.length; h += 3, at += 13) {
    bytes[at] = 3;
    for (let k = 0; k < 3; k++) view.setInt32(at + 1 + 4 * k, triangles[h + k], true);
  }
  return bytes;
}

function encodeStl(mesh: InSpace<Mesh>): Uint8Array {
  const count = mesh.triangles.length / 3, bytes = new Uint8Array(84 + 50 * count), view = viewOf(bytes);
  bytes.set(encoder.encode(["binary STL written by msd", ...spaceLines(".", mesh.space)].join("")));
  view.setUint32(80, count, true);
  for (let t = 0; t < count; t++) {
    const corners = triangleCorners(mesh, t), vectors = [unit(areaNormal(...corners)), ...corners];
    for (let k = 0; k < 12; k++) view.setFloat32(84 + 50 * t + 4 * k, vectors[k / 3 | 0][k % 3], true);
  }
  return bytes;
}

/** OBJ and PLY keep every bit of the coordinates. STL and GLB hold float32, about seven digits. */
export async function encodeMesh(mesh: InSpace<Mesh>, format: MeshFormat): Promise<Uint8Array> {
  if (format === "obj") return encodeObjects([{ mesh }], mesh.space);
  if (format === "ply") return encodePly(mesh);
  if (format === "stl") return encodeStl({ ...roundToFloat32(mesh), space: mesh.space });
  if (format === "glb") return await (await import("./gltf/write_glb.ts")).meshGlb(mesh);
  throw new OptionError(`unknown mesh format "${format}"; use ${MESH_FORMATS.join(", ")}`);
}

/** For a folder of results: the solid that was made of a cloud or a volume. A mesh gives no content. */
export async function surfaceFile(mesh: LoadedMesh): Promise<{ "surface.obj": Uint8Array | undefined }> {
  return { "surface.obj": mesh.madeOf && await encodeMesh(mesh, "obj") };
}
