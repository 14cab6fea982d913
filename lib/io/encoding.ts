/** What a file's first bytes say about it, before any format is parsed. */
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";

/** The first bytes, one character each. */
export const headOf = (bytes: Uint8Array, length: number): string => String.fromCharCode(...bytes.subarray(0, length));

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Text from a file or a library, made safe for a one-line message. */
export function printable(text: string, length: number): string {
  return text.slice(0, length).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, "?") + (text.length > length ? "…" : "");
}

/** UTF-8, or UTF-16 by its byte-order mark. Stray bytes, as of a code page, are replaced. */
export function textOf(bytes: Uint8Array, name: string = "the file"): string {
  checkLimit(name, bytes.length, "bytes of text");
  return legacyHookDecode(bytes);
}

const IMPOSTORS: [RegExp, string][] = [
  [/^version \S+git-lfs/, "a Git LFS pointer, not the file itself; fetch it with git lfs pull"],
  [/^[./]*(git\/)?annex\/objects\//, "a git-annex pointer, not the file itself; fetch it with git annex get"],
  [/^\s*<(!doctype html|html)/i, "a web page; download the raw file instead"],
  // deno-lint-ignore no-control-regex
  [/^(PK\x03\x04|\x1f\ufffd\x08|7z\ufffd|Rar!\x1a)/, "a compressed archive; unpack it first"],
];

const AS_MESH = "export it as STL, OBJ or PLY";
const UNREAD_FORMATS: [RegExp, string, string][] = [
  [/^\s*ISO-10303-21/, "STEP", `${AS_MESH} from FreeCAD or the program that made it`],
  [/^.{72}S[ 0]{6}1\s/, "IGES", `${AS_MESH} from FreeCAD or the program that made it`],
  [/^(Kaydara FBX|; FBX)/, "FBX", `${AS_MESH} from Blender`],
  [/^BLENDER/, "a Blender project", `${AS_MESH} from Blender`],
  [/^LASF/, "LAS or LAZ", "save it as PLY with CloudCompare, or run pdal translate IN.las OUT.ply"],
  [/^ASTM-E57/, "E57", "save it as PLY with CloudCompare"],
  [/^[^]{128}DICM/, "DICOM", "convert the series to NIfTI with dcm2niix, or to NRRD with 3D Slicer"],
  [/^\x89HDF/, "HDF5", "save the array as .npy with h5py and numpy"],
];

/** Refuses files that are empty or too large, and what often arrives in place of the wanted file. */
export function checkContent(bytes: Uint8Array, name: string): void {
  checkLimit(name, bytes.length, "bytes");
  if (bytes.length === 0) throw new FileError(`${name}: the file is empty`);
  const head = textOf(bytes.subarray(0, 512));
  for (const [pattern, what] of IMPOSTORS) if (pattern.test(head)) throw new FileError(`${name}: this is ${what}`);
  for (const [pattern, format, advice] of UNREAD_FORMATS) {
    if (pattern.test(headOf(bytes, 132))) {
      throw new FileError(`${name}: this is ${format}, which is not read; ${advice}`);
    }
  }
}

/** In lower case and without the dot; empty if there is none. */
export const extensionOf = (path: string): string => /\.([^./\\]*)$/.exec(path)?.[1].toLowerCase() ?? "";

/** The same, looking past a final `.gz`. */
export const meshExtensionOf = (path: string): string => extensionOf(path.replace(/\.gz$/i, ""));
