/** VTK's legacy polygonal data: text or big-endian binary, with the cells of version 5 or of those before it. */
import { checkLimit } from "../../base/limits.ts";
import { numbersIn, type NumberType, sizeOf } from "../arrays.ts";
import { headOf } from "../encoding.ts";
import { MeshBuilder, type ParsedMesh } from "../mesh_builder.ts";
import { Scanner } from "../scanner.ts";
import { addCells, addPoints, notPolyData } from "./cells.ts";

const TYPES: Record<string, NumberType> = {
  float: "f4",
  double: "f8",
  int: "i4",
  vtktypeint32: "i4",
  vtktypeint64: "i8",
};

export function parseLegacyVtk(bytes: Uint8Array, name: string): ParsedMesh {
  const head = /^.*?(\d+)\.\d+\s*?\n.*\r?\n\s*(ascii|binary)\s+dataset\s+(\w+)/i.exec(headOf(bytes, 1024));
  if (head?.[3].toLowerCase() !== "polydata") throw notPolyData(name, head?.[3] ?? "format with a damaged header");
  const hasOffsets = +head[1] >= 5, isBinary = head[2].toLowerCase() === "binary";
  const scanner = new Scanner(bytes, name), builder = new MeshBuilder({ where: name });
  const numbers = (count: number, typeName: string): ArrayLike<number> => {
    if (count > bytes.length - scanner.at) scanner.fail("truncated; the header promises more");
    if (!isBinary) {
      return new Float64Array(count).map(() => (scanner.hasWord() || scanner.nextLine(), scanner.number("a number")));
    }
    const type = Object.hasOwn(TYPES, typeName) ? TYPES[typeName] : scanner.fail("numbers of this type are not read");
    const start = bytes.indexOf(10, scanner.at) + 1;
    scanner.at = start + count * sizeOf(type);
    return numbersIn(new Uint8Array(bytes.subarray(start, scanner.at)), type, count, false, name);
  };
  /** Moves to the next line that starts with one of the keywords, past fields and metadata. */
  const next = (keywords: RegExp): string => {
    while (scanner.nextLine()) {
      const word = scanner.word();
      if (keywords.test(word)) return word;
    }
    return "";
  };
  const cells = (count: number, size: number): { corners: ArrayLike<number>; ends: ArrayLike<number> } => {
    if (hasOffsets) {
      const ends = (next(/^offsets$/), numbers(count, scanner.word()));
      return { ends, corners: (next(/^connectivity$/), numbers(size, scanner.word())) };
    }
    // Each cell is its size, then its corners.
    const list = numbers(size, "int"), corners: number[] = [], ends: number[] = [];
    for (let at = 0; at < size; ends.push(corners.length)) {
      const end = at + 1 + list[at++];
      if (!(end <= size)) scanner.fail("a cell is longer than the list of cells");
      while (at < end) corners.push(list[at++]);
    }
    return { corners, ends };
  };
  next(/^dataset$/);
  for (;;) {
    const keyword = next(/^(points|vertices|lines|polygons|triangle_strips|point_data|cell_data)$/);
    if (keyword === "" || keyword.endsWith("_data")) return builder.finish();
    const count = scanner.count("a count");
    checkLimit(name, count, keyword === "polygons" ? "triangles" : "vertices");
    if (keyword === "points") addPoints(builder, numbers(3 * count, scanner.word()));
    else {
      const found = cells(count, scanner.count("a size")), areStrips = keyword === "triangle_strips";
      if (areStrips || keyword === "polygons") addCells(builder, { ...found, areStrips }, 0, name);
    }
  }
}
