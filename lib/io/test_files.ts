/** Meshes in each format, written without the product's writers, for this folder's tests. */
import type { Mesh } from "../geometry/mesh.ts";
import { bytesOf, facesOf, pointsOf } from "../repair/test_solids.ts";
import { viewOf } from "./encoding.ts";

const rows = (list: number[][], prefix: string = ""): string =>
  list.map((row) => `${prefix}${row.join(" ")}\n`).join("");

export function objText(mesh: Mesh, faces: number[][] = facesOf(mesh)): string {
  return rows(pointsOf(mesh), "v ") + rows(faces.map((face) => face.map((v) => v + 1)), "f ");
}

const tables = (mesh: Mesh, faces: number[][]): string =>
  rows(pointsOf(mesh)) + rows(faces.map((f) => [f.length, ...f]));

export function offText(mesh: Mesh, faces: number[][] = facesOf(mesh)): string {
  return `OFF\n${mesh.positions.length / 3} ${faces.length} 0\n${tables(mesh, faces)}`;
}

export function plyText(mesh: Mesh, faces: number[][] = facesOf(mesh)): string {
  return `ply\nformat ascii 1.0\nelement vertex ${mesh.positions.length / 3}\n` +
    "property float x\nproperty float y\nproperty float z\n" +
    `element face ${faces.length}\nproperty list uchar int vertex_indices\nend_header\n${tables(mesh, faces)}`;
}

/** Each vertex starts with a byte that is a line feed, and each face ends with a list to skip. */
export function plyBinary(mesh: Mesh, littleEndian: boolean, lineEnd: string = "\n"): Uint8Array {
  const header = plyText(mesh).replace(/end_header[^]*/, "property list uint8 int16 tags\nend_header\n")
    .replace("ascii", `binary_${littleEndian ? "little" : "big"}_endian`)
    .replace("property float x", "property uchar quality\nproperty double x").replaceAll("\n", lineEnd);
  const body = new Uint8Array(17 * mesh.positions.length / 3 + 16 * mesh.triangles.length / 3), view = viewOf(body);
  let at = 0;
  for (const [x, y, z] of pointsOf(mesh)) {
    body[at] = 10;
    view.setFloat64(at + 1, x, littleEndian);
    view.setFloat32(at + 9, y, littleEndian);
    view.setFloat32(at + 13, z, littleEndian);
    at += 17;
  }
  for (const face of facesOf(mesh)) {
    body[at] = 3;
    face.forEach((v, k) => view.setInt32(at + 1 + 4 * k, v, littleEndian));
    body[at + 13] = 1;
    at += 16;
  }
  return Uint8Array.from([...bytesOf(header), ...body]);
}

export function stlText(mesh: Mesh, name: string = "part"): string {
  const points = pointsOf(mesh);
  const facet = (face: number[]): string =>
    `facet normal 0 0 0\nouter loop\n${rows(face.map((v) => points[v]), "vertex ")}endloop\nendfacet\n`;
  return `solid ${name}\n${facesOf(mesh).map(facet).join("")}endsolid ${name}\n`;
}

export function stlBinary({ positions, triangles }: Mesh, header: string, littleEndian: boolean = true): Uint8Array {
  const bytes = new Uint8Array(84 + 50 * triangles.length / 3), view = viewOf(bytes);
  bytes.set(bytesOf(header));
  view.setUint32(80, triangles.length / 3, littleEndian);
  for (let i = 0; i < 3 * triangles.length; i++) {
    view.setFloat32(96 + 50 * (i / 9 | 0) + 4 * (i % 9), positions[3 * triangles[i / 3 | 0] + i % 3], littleEndian);
  }
  return bytes;
}

export function gltfBuffer({ positions, triangles }: Mesh): Uint8Array {
  return Uint8Array.from([positions, triangles].flatMap((array, i) => [
    ...new Uint8Array((i === 0 ? Float32Array : Uint32Array).from(array).buffer),
  ]));
}

/** One node with the mesh and its buffer embedded, unless `changes` replace those parts. */
export function gltfText(mesh: Mesh, changes: object = {}): string {
  const buffer = gltfBuffer(mesh), split = 4 * mesh.positions.length;
  return JSON.stringify({
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, type: "VEC3", count: mesh.positions.length / 3 },
      { bufferView: 1, componentType: 5125, type: "SCALAR", count: mesh.triangles.length },
    ],
    bufferViews: [{ buffer: 0, byteLength: split }, {
      buffer: 0,
      byteOffset: split,
      byteLength: buffer.length - split,
    }],
    buffers: [{
      byteLength: buffer.length,
      uri: `data:application/octet-stream;base64,${btoa(String.fromCharCode(...buffer))}`,
    }],
    ...changes,
  });
}
