/** The `.msd` format: gzipped JSON, specified in docs/msd-format.md. */
import { gzipSync } from "fflate";
import { FileError, ShapeError } from "../base/errors.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { elementAt } from "../primitives/element.ts";
import { type Packed, unpackPrimitive } from "../primitives/packed.ts";
import type { Diagram, Primitive } from "./diagram.ts";
import { checkDiagram } from "./msd_checks.ts";

/** Version 2 adds packed primitives. A diagram without any is written as version 1, which older readers know. */
const FORMAT = "msd", VERSION = 2;
/** A packed radius of one byte unpacks to more than a hundred. */
const MOST_PACKED_RADII = 10e6;
/** Under the longest string that JavaScript can hold, and some three times what 5 million triangles need. */
const MOST_BYTES = 500 * 2 ** 20;
const MOST_VALUES = 100e6, MOST_LISTS = 4e6;
const CROWDED = `more than ${MOST_VALUES / 1e6} million values or ${MOST_LISTS / 1e6} million lists`;

/** JSON's own printer drops the sign of zero. */
const listOf = (numbers: ArrayLike<number>): string =>
  `[${Array.from(numbers, (x) => Object.is(x, -0) ? "-0.0" : x).join()}]`;

const objectOf = (arrays: Record<string, ArrayLike<number>>): string =>
  `{${Object.entries(arrays).map(([key, numbers]) => `"${key}":${listOf(numbers)}`).join()}}`;

/** Whether the text has more values, or more lists and objects, than a JSON parser can hold without aborting. */
function isOvercrowded(text: string): boolean {
  let commas = 0, openings = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === ",") commas++;
    else if (text[i] === "[" || text[i] === "{") openings++;
  }
  return commas > MOST_VALUES || openings > MOST_LISTS;
}

/** The packed form, if it still gives exactly this primitive. */
function packedForm(skeleton: MedialMesh, { element, positions, triangles, packed }: Primitive): Packed | undefined {
  if (packed?.radii.length !== positions.length / 3) return undefined;
  const mesh = unpackPrimitive(elementAt(skeleton, element), packed, "a packed primitive");
  const same = mesh.positions.every((x, i) => Object.is(x, positions[i])) &&
    mesh.triangles.every((v, h) => v === triangles[h]);
  return same ? packed : undefined;
}

/** Neighbouring radii are alike, so their differences are small and gzip well. */
function packedLine(element: Primitive["element"], { quarter, rings, step, radii }: Packed): string {
  return JSON.stringify({ element, quarter, rings, step, radii: radii.map((r, i) => r - (radii[i - 1] ?? 0)) });
}

/** The same diagram always gives the same bytes. */
export function encodeDiagram(diagram: Diagram): Uint8Array {
  checkDiagram(diagram);
  const { positions, radii, edges, faces } = diagram.skeleton;
  const forms = diagram.primitives.map((primitive) => packedForm(diagram.skeleton, primitive));
  const packs = forms.some(Boolean) &&
    forms.reduce((sum, form) => sum + (form?.radii.length ?? 0), 0) <= MOST_PACKED_RADII;
  const lines = diagram.primitives.map(({ element, positions, triangles }, i) =>
    packs && forms[i] ? packedLine(element, forms[i]) : objectOf({ element, positions, triangles })
  );
  if (lines.reduce((sum, line) => sum + line.length, 0) > 0.99 * MOST_BYTES) {
    throw new ShapeError(`the diagram is too large for a .msd file, which holds ${MOST_BYTES / 2 ** 20} MiB unpacked`);
  }
  const text =
    `{"format":"${FORMAT}","version":${packs ? 2 : 1},\n"skeleton":${objectOf({ positions, radii, edges, faces })},\n` +
    `"primitives":[\n${lines.join(",\n")}\n]}\n`;
  if (isOvercrowded(text)) throw new ShapeError(`the diagram is too large for a .msd file: it has ${CROWDED}`);
  return gzipSync(new TextEncoder().encode(text), { level: packs ? 9 : 4, mtime: 0 });
}

/** The platform's gunzip checks the CRC, and is stopped at the limit rather than trusted. */
async function unpack(bytes: Uint8Array, name: string): Promise<string> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) {
    throw new FileError(`${name}: not a .msd file: byte 0 does not start gzip data`);
  }
  const stream = new Blob([bytes.slice()]).stream().pipeThrough(new DecompressionStream("gzip")),
    decoder = new TextDecoder();
  let text = "";
  try {
    for await (const chunk of stream) {
      if ((text += decoder.decode(chunk, { stream: true })).length > MOST_BYTES) break;
    }
  } catch (cause) {
    throw new FileError(`${name}: damaged or cut short: unpacking failed after ${text.length} bytes`, { cause });
  }
  if (text.length > MOST_BYTES) {
    throw new FileError(`${name}: unpacks to more than the limit of ${MOST_BYTES / 2 ** 20} MiB`);
  }
  if (isOvercrowded(text)) throw new FileError(`${name}: too large: it has ${CROWDED}`);
  return text;
}

const fieldOf = (object: unknown, key: string): unknown =>
  (object as Record<string, unknown> | null | undefined)?.[key];

function numbersAt(object: unknown, where: string, key: string, whole: boolean): number[] {
  const list = fieldOf(object, key);
  if (Array.isArray(list) && list.every((x) => whole ? x === x >>> 0 : typeof x === "number")) return list;
  throw new ShapeError(`${where}.${key} must be a list of ${whole ? "indices" : "numbers"}`);
}

function packedPrimitive(item: unknown, where: string, skeleton: MedialMesh): Primitive {
  const element = numbersAt(item, where, "element", true);
  const [quarter, rings, step] = ["quarter", "rings", "step"].map((key) => fieldOf(item, key));
  if (typeof quarter !== "number" || typeof step !== "number" || !Array.isArray(rings)) {
    throw new ShapeError(`${where} needs the numbers quarter and step, and the list rings`);
  }
  if (element.length < 1 || element.length > 3 || element.some((v) => v >= skeleton.radii.length)) {
    throw new ShapeError(`${where}.element must name one, two or three vertices of the skeleton`);
  }
  let radius = 0;
  const packed = {
    quarter,
    rings: rings.map((_, i) => numbersAt(rings, `${where}.rings`, `${i}`, true)),
    step,
    radii: numbersAt(item, where, "radii", false).map((change) => radius += change),
  };
  return { element, ...unpackPrimitive(elementAt(skeleton, element), packed, where), packed };
}

function diagramOf(document: unknown, version: number): Diagram {
  const given = fieldOf(document, "skeleton"), list = fieldOf(document, "primitives");
  const skeleton: MedialMesh = {
    positions: new Float64Array(numbersAt(given, "skeleton", "positions", false)),
    radii: new Float64Array(numbersAt(given, "skeleton", "radii", false)),
    edges: new Uint32Array(numbersAt(given, "skeleton", "edges", true)),
    faces: new Uint32Array(numbersAt(given, "skeleton", "faces", true)),
  };
  if (!Array.isArray(list)) throw new ShapeError("primitives must be a list");
  const isPacked = (item: unknown): boolean => version >= 2 && fieldOf(item, "positions") === undefined;
  const radii = list.filter(isPacked).map((item) => fieldOf(item, "radii")).filter(Array.isArray);
  if (radii.reduce((sum, { length }) => sum + length, 0) > MOST_PACKED_RADII) {
    throw new ShapeError(`it has more than ${MOST_PACKED_RADII / 1e6} million packed radii`);
  }
  const primitives = list.map((item, i): Primitive =>
    isPacked(item) ? packedPrimitive(item, `primitives[${i}]`, skeleton) : ({
      element: numbersAt(item, `primitives[${i}]`, "element", true),
      positions: new Float64Array(numbersAt(item, `primitives[${i}]`, "positions", false)),
      triangles: new Uint32Array(numbersAt(item, `primitives[${i}]`, "triangles", true)),
    })
  );
  checkDiagram({ skeleton, primitives });
  return { skeleton, primitives };
}

export async function decodeDiagram(bytes: Uint8Array, name: string): Promise<Diagram> {
  const text = await unpack(bytes, name);
  try {
    const document: unknown = JSON.parse(text), version = fieldOf(document, "version");
    if (fieldOf(document, "format") !== FORMAT) {
      throw new FileError(`${name}: not a .msd file: its "format" is not "${FORMAT}"`);
    }
    if (typeof version === "number" && Number.isInteger(version) && version > VERSION) {
      throw new FileError(`${name}: format version ${version} is newer than this msd reads (${VERSION}); update msd`);
    }
    if (version !== 1 && version !== 2) throw new ShapeError("version must be a positive whole number");
    return diagramOf(document, version);
  } catch (cause) {
    if (cause instanceof ShapeError) throw new FileError(`${name}: damaged: ${cause.message}`, { cause });
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new FileError(`${name}: damaged: not JSON${cause.message.match(/ at position \d+/)?.[0] ?? ""}`, { cause });
  }
}
