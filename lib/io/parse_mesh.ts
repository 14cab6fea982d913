import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { type Checkpoint, checkpointFor, during } from "../base/progress.ts";
import type { Space } from "../repair/solidify.ts";
import { checkContent, headOf, meshExtensionOf, textOf } from "./encoding.ts";
import type { ReadBeside } from "./gltf/container.ts";
import type { ParsedMesh } from "./mesh_builder.ts";
import { parseObj } from "./parse_obj.ts";
import { OFF_KEYWORD, parseOff } from "./parse_off.ts";
import { parsePly } from "./parse_ply.ts";
import { isBinaryStl, parseBinaryStl, parseTextStl } from "./parse_stl.ts";
import { Scanner } from "./scanner.ts";
import { gunzip, isGzip, isZip, startOf } from "./unpack.ts";
import type { ParsedVolume } from "./volume/volume.ts";

/** Room for the comments before a first keyword. */
const HEAD_BYTES = 1 << 16;

const TABLES = ["xyz", "xyzn", "xyzrgb", "pts", "pwn", "asc", "csv", "tsv", "txt"];

/** As 3D Slicer writes it in a file's first comment. */
const spaceIn = (bytes: Uint8Array): Space | undefined =>
  /SPACE=(RAS|LPS)/.exec(headOf(bytes, 1024))?.[1] as Space | undefined;

/**
 * A surface, a cloud (a mesh with no triangles) or a volume. Tells the format by the content, and by the name's extension
 * where the content has no signature.
 */
export async function parseInput(
  bytes: Uint8Array,
  name: string,
  readBeside?: ReadBeside,
  checkpoint: Checkpoint = checkpointFor("read"),
): Promise<ParsedMesh | ParsedVolume> {
  checkLimit(name, bytes.length, "bytes");
  if (!isBinaryStl(bytes)) {
    if (isNifti(await startOf(bytes, 348, name))) {
      return await (await import("./volume/parse_nifti.ts")).parseNifti(bytes, name, checkpoint);
    }
    if (isGzip(bytes)) {
      bytes = await gunzip(bytes, name, during(checkpoint, 0, 0.3));
      checkpoint = during(checkpoint, 0.3, 1);
    }
  }
  const space = spaceIn(bytes);
  return { ...space && { space }, ...await parseUnpacked(bytes, name, readBeside, checkpoint) };
}

/** The same, for where a volume will not do. */
export async function parseMesh(...given: Parameters<typeof parseInput>): Promise<ParsedMesh> {
  const parsed = await parseInput(...given);
  if ("values" in parsed) throw new FileError(`${given[1]}: this is a volume, and a mesh is needed here`);
  return parsed;
}

const isNifti = (start: Uint8Array): boolean => /^([^]{344}n\+1|[^]{4}n\+2)\0/.test(headOf(start, 348));

async function parseUnpacked(
  bytes: Uint8Array,
  name: string,
  readBeside: ReadBeside | undefined,
  checkpoint: Checkpoint,
): Promise<ParsedMesh | ParsedVolume> {
  if (isBinaryStl(bytes)) return parseBinaryStl(bytes, name);
  if (isZip(bytes)) return await (await import("./parse_3mf.ts")).parse3mf(bytes, name, checkpoint);
  checkContent(bytes, name);
  const head = textOf(bytes.subarray(0, HEAD_BYTES)), extension = meshExtensionOf(name);
  const scanner = new Scanner(head, name), word = scanner.nextLine() ? scanner.word() : "";
  const text = (): string => textOf(bytes, name);
  if (headOf(bytes, 6) === "\x93NUMPY") return (await import("./numpy.ts")).parseNpy(bytes, name);
  if (/^(II[*+]\0|MM\0[*+])/.test(head)) {
    return await (await import("./volume/parse_tiff.ts")).parseTiff(bytes, name, checkpoint);
  }
  if (head.startsWith("NRRD") || /^\s*NDims\s*=/m.test(head)) {
    return await (await import("./volume/parse_itk.ts")).parseWithItk(bytes, name, readBeside);
  }
  if (/^# vtk DataFile/i.test(head)) return (await import("./vtk/parse_legacy.ts")).parseLegacyVtk(bytes, name);
  if (word.startsWith("<") && head.includes("<VTKFile")) {
    return (await import("./vtk/parse_vtp.ts")).parseVtp(bytes, name);
  }
  if (/^(version|fields)$/.test(word) && /^DATA\s/m.test(head)) {
    return (await import("./cloud/parse_pcd.ts")).parsePcd(bytes, name);
  }
  if (head.startsWith("glTF") || word.startsWith("{")) {
    return await (await import("./gltf/parse_gltf.ts")).parseGltf(bytes, name, readBeside, checkpoint);
  }
  if (word === "ply") return await parsePly(bytes, name, checkpoint);
  if (OFF_KEYWORD.test(word)) return await parseOff(text(), name, checkpoint);
  // Zeros may pad a text file's end or its name, but a binary STL has them in its count or its first triangle.
  const binary = head.slice(80, 4096).replace(/\0+$/, "").includes("\0") || head[83] === "\0";
  if (word.startsWith("solid") || word === "facet" || (extension === "stl" && binary)) {
    return binary ? parseBinaryStl(bytes, name) : await parseTextStl(text(), name, checkpoint);
  }
  if (!binary && (extension === "obj" || /^[ \t]*v[ \t]+[-+.\d]/im.test(head))) {
    return await parseObj(text(), name, checkpoint);
  }
  if (extension === "off") return await parseOff(text(), name, checkpoint);
  if (extension === "ply") return await parsePly(bytes, name, checkpoint);
  if (!binary && TABLES.includes(extension)) {
    return await (await import("./cloud/parse_table.ts")).parseTable(text(), name, checkpoint);
  }
  throw new FileError(
    `${name}: the content is not a mesh (OBJ, OFF, PLY, STL, 3MF, glTF, VTK), a point cloud (XYZ, CSV, PCD, NPY) ` +
      "or a volume (NIfTI, NRRD, MetaImage, TIFF, NPY)",
  );
}
