import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { type Checkpoint, checkpointFor, during } from "../base/progress.ts";
import { asciiCompatible, checkContent, meshExtensionOf, textOf } from "./encoding.ts";
import type { ReadBeside } from "./gltf/container.ts";
import type { ParsedMesh } from "./mesh_builder.ts";
import { parseObj } from "./parse_obj.ts";
import { OFF_KEYWORD, parseOff } from "./parse_off.ts";
import { parsePly } from "./parse_ply.ts";
import { isBinaryStl, parseBinaryStl, parseTextStl } from "./parse_stl.ts";
import { Scanner } from "./scanner.ts";
import { gunzip, isGzip, isZip } from "./unpack.ts";

/** Room for the comments before a first keyword. */
const HEAD_BYTES = 1 << 16;

/** Tells the format by the content, and by the name's extension where the content has no signature. */
export async function parseMesh(
  bytes: Uint8Array,
  name: string,
  readBeside?: ReadBeside,
  checkpoint: Checkpoint = checkpointFor("read"),
): Promise<ParsedMesh> {
  checkLimit(name, bytes.length, "bytes");
  if (isGzip(bytes) && !isBinaryStl(bytes)) {
    bytes = await gunzip(bytes, name, during(checkpoint, 0, 0.3));
    checkpoint = during(checkpoint, 0.3, 1);
  }
  if (isBinaryStl(bytes)) return parseBinaryStl(bytes, name);
  if (isZip(bytes)) return await (await import("./parse_3mf.ts")).parse3mf(bytes, name, checkpoint);
  checkContent(bytes, name);
  const start = bytes.subarray(0, HEAD_BYTES), head = textOf(start), extension = meshExtensionOf(name);
  const scanner = new Scanner(asciiCompatible(start), name), word = scanner.nextLine() ? scanner.word() : "";
  const text = (): Uint8Array => asciiCompatible(bytes, name);
  if (head.startsWith("glTF") || word.startsWith("{")) {
    return await (await import("./gltf/parse_gltf.ts")).parseGltf(bytes, name, readBeside, checkpoint);
  }
  if (word === "ply") return await parsePly(/^\s*format\s+binary/im.test(head) ? bytes : text(), name, checkpoint);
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
  if (extension === "ply") return await parsePly(text(), name, checkpoint);
  throw new FileError(`${name}: the content is not OBJ, OFF, PLY, STL, 3MF, glTF or GLB`);
}
