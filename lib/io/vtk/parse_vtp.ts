/** VTK's XML polygonal data. Its arrays are text, base64 or raw; inline or appended; and perhaps deflated in blocks. */
import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import { SaxesParser } from "saxes";
import { FileError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import { numbersIn, type NumberType, sizeOf } from "../arrays.ts";
import { textOf } from "../encoding.ts";
import { MeshBuilder, type ParsedMesh } from "../mesh_builder.ts";
import { checkUnpacked, damaged } from "../unpack.ts";
import { addCells, addPoints, notPolyData } from "./cells.ts";

interface Element {
  tag: string;
  attributes: Record<string, string>;
  text: string;
  children: Element[];
}

/** The `VTKFile` element. The text may stop before its end. */
function treeOf(xml: string): Element {
  const parser = new SaxesParser(), open: Element[] = [{ tag: "", attributes: {}, text: "", children: [] }];
  parser.on("opentag", ({ name, attributes }) => {
    const element = { tag: name, attributes, text: "", children: [] };
    open.at(-1)!.children.push(element);
    open.push(element);
  });
  parser.on("text", (text) => open.at(-1)!.text += text);
  parser.on("closetag", () => open.pop());
  parser.write(xml);
  if (open.some(({ tag }) => tag === "PolyData")) throw new Error("it is truncated");
  return open[0].children[0];
}

const within = (element: Element | undefined, tag: string): Element[] =>
  element?.children.filter((child) => child.tag === tag) ?? [];

/** A header and its data may be encoded apart, each with its own padding. */
const fromBase64 = (text: string): Uint8Array =>
  Buffer.concat(text.split(/=+/).map((part) => Buffer.from(part, "base64")));

/** Gives a function that reads a `DataArray`. */
function arrayReader(
  file: Element,
  appended: Buffer,
  name: string,
  fileSize: number,
): (array: Element) => ArrayLike<number> {
  const { byte_order, header_type, compressor } = file.attributes, word = header_type === "UInt64" ? "u8" : "u4";
  const read = (bytes: Uint8Array, type: NumberType, count: number): ArrayLike<number> =>
    numbersIn(new Uint8Array(bytes.subarray(0, count * sizeOf(type))), type, count, byte_order !== "BigEndian", name);
  const unpack = (bytes: Uint8Array): Uint8Array => {
    const [first] = Array.from(read(bytes, word, 1));
    if (!compressor) return read(bytes.subarray(sizeOf(word)), "u1", first) as Uint8Array;
    if (compressor !== "vtkZLibDataCompressor") throw new FileError(`${name}: save it with zlib compression, or none`);
    // The number of blocks, their size, the size of the last, and the packed size of each.
    const [, blockSize, , ...packed] = Array.from(read(bytes, word, 3 + first));
    checkUnpacked(name, first * blockSize, fileSize);
    let at = sizeOf(word) * (3 + first);
    return Buffer.concat(
      packed.map((size) => inflateSync(bytes.subarray(at, at += size), { maxOutputLength: blockSize })),
    );
  };
  const isRaw = within(file, "AppendedData")[0]?.attributes.encoding === "raw";
  return ({ attributes: { type, format, offset }, text }): ArrayLike<number> => {
    if (format === "ascii") return (text.match(/\S+/g) ?? []).map(Number);
    const rest = appended.subarray(+offset);
    const bytes = unpack(format === "binary" ? fromBase64(text) : isRaw ? rest : fromBase64(rest.toString("latin1")));
    const own = (type === "String" ? "u1" : type[0].toLowerCase() + +type.replace(/\D+/, "") / 8) as NumberType;
    return read(bytes, own, Math.floor(bytes.length / sizeOf(own)));
  };
}

function surfaceIn(bytes: Buffer, name: string): ParsedMesh {
  // Appended data follow an underscore, and need not be text.
  const tagAt = bytes.indexOf("<AppendedData"), end = tagAt < 0 ? bytes.length : bytes.indexOf("_", tagAt);
  const file = treeOf(textOf(bytes.subarray(0, end), name)), [data] = within(file, "PolyData");
  if (!data) throw notPolyData(name, file.attributes.type);
  const read = arrayReader(file, bytes.subarray(end + 1), name, bytes.length);
  const builder = new MeshBuilder({ where: name });
  const named = (parent: Element | undefined, wanted: string): ArrayLike<number> => {
    const array = parent?.children.find(({ attributes }) => attributes.Name === wanted);
    return array ? read(array) : [];
  };
  for (const piece of within(data, "Piece")) {
    const base = builder.vertexCount, { NumberOfPoints, NumberOfPolys = 0 } = piece.attributes;
    checkLimit(name, +NumberOfPoints, "vertices");
    checkLimit(name, +NumberOfPolys, "triangles");
    for (const array of within(within(piece, "Points")[0], "DataArray")) addPoints(builder, read(array));
    for (const cells of [...within(piece, "Polys"), ...within(piece, "Strips")]) {
      const corners = named(cells, "connectivity"), ends = named(cells, "offsets");
      addCells(builder, { corners, ends, areStrips: cells.tag === "Strips" }, base, name);
    }
  }
  const space = String.fromCharCode(...Array.from(named(within(data, "FieldData")[0], "SPACE")).slice(0, 3));
  return { ...builder.finish(), space: space === "RAS" || space === "LPS" ? space : undefined };
}

export function parseVtp(bytes: Uint8Array, name: string): ParsedMesh {
  try {
    return surfaceIn(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), name);
  } catch (error) {
    throw damaged(name, "VTP", error);
  }
}
