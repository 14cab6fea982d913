import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { type Checkpoint, during } from "../base/progress.ts";
import { noSuchVertex } from "../base/words.ts";
import { printable, textOf, viewOf } from "./encoding.ts";
import { MeshBuilder, type ParsedMesh } from "./mesh_builder.ts";
import { Scanner } from "./scanner.ts";

interface Scalar {
  names: string[];
  size: number;
  get(view: DataView, at: number, littleEndian: boolean): number;
}

const SCALARS: Scalar[] = [
  { names: ["char", "int8"], size: 1, get: (view, at) => view.getInt8(at) },
  { names: ["uchar", "uint8"], size: 1, get: (view, at) => view.getUint8(at) },
  { names: ["short", "int16"], size: 2, get: (view, at, little) => view.getInt16(at, little) },
  { names: ["ushort", "uint16"], size: 2, get: (view, at, little) => view.getUint16(at, little) },
  { names: ["int", "int32"], size: 4, get: (view, at, little) => view.getInt32(at, little) },
  { names: ["uint", "uint32"], size: 4, get: (view, at, little) => view.getUint32(at, little) },
  { names: ["int64"], size: 8, get: (view, at, little) => Number(view.getBigInt64(at, little)) },
  { names: ["uint64"], size: 8, get: (view, at, little) => Number(view.getBigUint64(at, little)) },
  { names: ["float", "float32"], size: 4, get: (view, at, little) => view.getFloat32(at, little) },
  { names: ["double", "float64"], size: 8, get: (view, at, little) => view.getFloat64(at, little) },
];

const ROWS_BETWEEN_PAUSES = 1 << 14, LONGEST_HEADER = 1 << 16;

interface Property {
  name: string;
  type: Scalar;
  /** The type of the length, if this is a list. */
  lengthType?: Scalar;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
}

/** The values after the header, whether text or binary. */
interface Body {
  readonly where: string;
  startRow(element: Element, row: number): void;
  read(type: Scalar): number;
  skip(type: Scalar): void;
  hasMore(): boolean;
}

function readHeader(scanner: Scanner): { format: string; elements: Element[] } {
  const scalar = (word: string): Scalar =>
    SCALARS.find(({ names }) => names.includes(word)) ?? scanner.fail(`unknown property type "${printable(word, 30)}"`);
  const elements: Element[] = [];
  let format = "";
  if (!scanner.nextLine() || scanner.word() !== "ply") scanner.fail('a PLY file must start with "ply"');
  for (;;) {
    if (!scanner.nextLine()) scanner.fail("the file ends before end_header");
    const keyword = scanner.word();
    if (keyword === "end_header") break;
    if (keyword === "format") format = scanner.word();
    else if (keyword === "element") {
      const name = scanner.word(), count = scanner.count("an element count");
      if (name === "vertex" || name === "face") {
        checkLimit(scanner.where, count, name === "face" ? "triangles" : "vertices");
      }
      elements.push({ name, count, properties: [] });
    } else if (keyword === "property") {
      const { properties } = elements.at(-1) ?? scanner.fail("a property comes before any element");
      const word = scanner.word(), lengthType = word === "list" ? scalar(scanner.word()) : undefined;
      properties.push({ lengthType, type: scalar(lengthType ? scanner.word() : word), name: scanner.word() });
    }
  }
  if (!/^(ascii|binary_(little|big)_endian)$/.test(format)) {
    scanner.fail(
      `the header's format is "${printable(format, 30)}", not ascii, binary_little_endian or binary_big_endian`,
    );
  }
  return { format, elements };
}

function textBody(scanner: Scanner): Body {
  return {
    get where(): string {
      return scanner.where;
    },
    startRow({ name, count }, row): void {
      if (!scanner.nextLine()) scanner.fail(`the file ends after ${row} of ${count} ${printable(name, 30)} rows`);
    },
    read: (): number => scanner.number("a property's value"),
    skip(): void {
      if (!scanner.word()) scanner.fail("the line has fewer values than the header has properties");
    },
    hasMore: (): boolean => scanner.nextLine(),
  };
}

/** `at` is just past `end_header`. Exactly one line end follows, since the data may well start with another. */
function binaryBody(bytes: Uint8Array, name: string, at: number, littleEndian: boolean): Body {
  const view = viewOf(bytes), firstEnd = bytes.findIndex((byte) => byte === 10 || byte === 13);
  const endsInCr = bytes[firstEnd] === 13 && bytes[firstEnd + 1] !== 10;
  while (bytes[at] === 32 || bytes[at] === 9) at++;
  at += bytes[at] === 13 && bytes[at + 1] === 10 && !endsInCr ? 2 : 1;
  let elementName = "", rowIndex = 0;
  return {
    get where(): string {
      return `${name}, byte ${Math.min(at, bytes.length)} (${printable(elementName, 30)} ${rowIndex})`;
    },
    startRow(element, row): void {
      elementName = element.name;
      rowIndex = row;
    },
    read(type): number {
      this.skip(type);
      return type.get(view, at - type.size, littleEndian);
    },
    skip({ size }): void {
      if ((at += size) > bytes.length) throw new FileError(`${this.where}: truncated; the header promises more`);
    },
    hasMore: (): boolean => bytes.length - at > 2,
  };
}

/** The properties of an element that make the mesh: x, y and z, or the list of corners. */
function wantedProperties({ name, count, properties }: Element, file: string): Property[] {
  const find = (pattern: RegExp, list: boolean, label: string): Property => {
    const property = properties.find((p) => pattern.test(p.name) && !!p.lengthType === list);
    if (!property) throw new FileError(`${file}: the header's ${name} element has no ${label}`);
    return property;
  };
  if (count === 0) return [];
  if (name === "vertex") return ["x", "y", "z"].map((axis) => find(RegExp(`^${axis}$`), false, `property ${axis}`));
  return name === "face" || name === "tristrips" ? [find(/^vertex_ind/, true, "list vertex_indices")] : [];
}

async function readElement(
  body: Body,
  element: Element,
  wanted: Property[],
  vertexCount: number,
  builder: MeshBuilder,
  checkpoint: Checkpoint,
): Promise<void> {
  const fail = (cause: string): never => {
    throw new FileError(`${body.where}: ${cause}`);
  };
  const { properties } = element, slots = properties.map((property) => wanted.indexOf(property));
  const point = new Float64Array(3), corners: number[] = [], strips = element.name === "tristrips";
  for (let row = 0; row < element.count && properties.length > 0; row++) {
    if (row % ROWS_BETWEEN_PAUSES === 0) await checkpoint(row / element.count);
    body.startRow(element, row);
    for (let p = 0; p < properties.length; p++) {
      const { type, lengthType } = properties[p], length = lengthType ? body.read(lengthType) : 1;
      if (!Number.isInteger(length) || length < 0) fail(`${length} is not the length of a list`);
      if (slots[p] < 0) { for (let k = 0; k < length; k++) body.skip(type); }
      else if (!lengthType) {
        const x = point[slots[p]] = body.read(type);
        if (!Number.isFinite(x)) fail(`the coordinate ${x} is not a finite number`);
      } else {
        let count = 0;
        for (let k = 0; k < length; k++) {
          const index = body.read(type);
          if (strips && index === -1) {
            builder.addStrip(corners.slice(0, count));
            count = 0;
          } else if (Number.isInteger(index) && index >= 0 && index < vertexCount) corners[count++] = index;
          else fail(noSuchVertex(index, vertexCount, 0));
        }
        if (strips) builder.addStrip(corners.slice(0, count));
        else builder.addFace(corners, count);
      }
    }
    if (element.name === "vertex") builder.addVertex(point[0], point[1], point[2]);
  }
}

export async function parsePly(bytes: Uint8Array, name: string, checkpoint: Checkpoint): Promise<ParsedMesh> {
  const isBinary = /^\s*format\s+binary/im.test(textOf(bytes.subarray(0, LONGEST_HEADER)));
  const scanner = new Scanner(isBinary ? bytes : textOf(bytes, name), name), { format, elements } = readHeader(scanner);
  const body = format === "ascii" ? textBody(scanner) : binaryBody(bytes, name, scanner.at, format.includes("little"));
  const builder = new MeshBuilder(body), vertexCount = elements.find(({ name }) => name === "vertex")?.count ?? 0;
  if (!elements.some(({ name, count }) => count > 0 && /^(face|tristrips)$/.test(name))) {
    checkLimit(name, vertexCount, "points");
  }
  for (const [i, element] of elements.entries()) {
    const report = during(checkpoint, i / elements.length, (i + 1) / elements.length);
    await readElement(body, element, wantedProperties(element, name), vertexCount, builder, report);
  }
  if (body.hasMore()) builder.warnings.push("ignored data past the header's counts");
  return builder.finish();
}
