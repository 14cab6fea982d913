import { FileError } from "../geometry/errors.ts";
import { asciiCompatible, checkContent, extensionOf, headOf } from "./encoding.ts";
import type { ParsedMesh } from "./mesh_builder.ts";
import type { ReadBeside } from "./parse_gltf.ts";
import { parseObj } from "./parse_obj.ts";
import { OFF_KEYWORD, parseOff } from "./parse_off.ts";
import { parsePly } from "./parse_ply.ts";
import { isBinaryStl, parseBinaryStl, parseTextStl } from "./parse_stl.ts";
import { Scanner } from "./scanner.ts";

/** Tells the format by the content, and by the name's extension where the content has no signature. */
export async function parseMesh(bytes: Uint8Array, name: string, readBeside?: ReadBeside): Promise<ParsedMesh> {
  checkContent(bytes, name);
  if (isBinaryStl(bytes)) return parseBinaryStl(bytes, name);
  const text = asciiCompatible(bytes), head = headOf(text, 4096), extension = extensionOf(name);
  const scanner = new Scanner(text, name), word = scanner.nextLine() ? scanner.word() : "";
  if (head.startsWith("glTF") || word.startsWith("{")) {
    return await (await import("./parse_gltf.ts")).parseGltf(bytes, name, readBeside);
  }
  if (word === "ply") return parsePly(text, name);
  if (OFF_KEYWORD.test(word)) return parseOff(text, name);
  // Zeros may pad a text file's end or its name, but a binary STL has them in its count or its first triangle.
  const binary = head.slice(80).replace(/\0+$/, "").includes("\0") || head[83] === "\0";
  if (word.startsWith("solid") || word === "facet" || (extension === "stl" && binary)) {
    return binary ? parseBinaryStl(bytes, name) : parseTextStl(text, name);
  }
  if (!binary && (extension === "obj" || /^[ \t]*v[ \t]+[-+.\d]/im.test(head))) return parseObj(text, name);
  if (extension === "off") return parseOff(text, name);
  if (extension === "ply") return parsePly(text, name);
  throw new FileError(`${name}: the content is not OBJ, OFF, PLY, STL, glTF or GLB`);
}
