/** The `.msd` format: gzipped JSON, specified in docs/msd-format.md. */
import { gzipSync } from "fflate";
import { FileError, ShapeError } from "../geometry/errors.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Diagram, Primitive } from "./diagram.ts";
import { checkDiagram } from "./msd_checks.ts";

const FORMAT = "msd", VERSION = 1;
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

/** The same diagram always gives the same bytes. */
export function encodeDiagram(diagram: Diagram): Uint8Array {
  checkDiagram(diagram);
  const { positions, radii, edges, faces } = diagram.skeleton;
  const lines = diagram.primitives.map(({ element, positions, triangles }) =>
    objectOf({ element, positions, triangles })
  );
  if (lines.reduce((sum, line) => sum + line.length, 0) > 0.99 * MOST_BYTES) {
    throw new ShapeError(`the diagram is too large for a .msd file, which holds ${MOST_BYTES / 2 ** 20} MiB unpacked`);
  }
  const text =
    `{"format":"${FORMAT}","version":${VERSION},\n"skeleton":${objectOf({ positions, radii, edges, faces })},\n` +
    `"primitives":[\n${lines.join(",\n")}\n]}\n`;
  if (isOvercrowded(text)) throw new ShapeError(`the diagram is too large for a .msd file: it has ${CROWDED}`);
  return gzipSync(new TextEncoder().encode(text), { level: 4, mtime: 0 });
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

function diagramOf(document: unknown): Diagram {
  const given = fieldOf(document, "skeleton"), list = fieldOf(document, "primitives");
  const skeleton: MedialMesh = {
    positions: new Float64Array(numbersAt(given, "skeleton", "positions", false)),
    radii: new Float64Array(numbersAt(given, "skeleton", "radii", false)),
    edges: new Uint32Array(numbersAt(given, "skeleton", "edges", true)),
    faces: new Uint32Array(numbersAt(given, "skeleton", "faces", true)),
  };
  if (!Array.isArray(list)) throw new ShapeError("primitives must be a list");
  const primitives = list.map((item, i): Primitive => ({
    element: numbersAt(item, `primitives[${i}]`, "element", true),
    positions: new Float64Array(numbersAt(item, `primitives[${i}]`, "positions", false)),
    triangles: new Uint32Array(numbersAt(item, `primitives[${i}]`, "triangles", true)),
  }));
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
    if (version !== VERSION) throw new ShapeError("version must be a positive whole number");
    return diagramOf(document);
  } catch (cause) {
    if (cause instanceof ShapeError) throw new FileError(`${name}: damaged: ${cause.message}`, { cause });
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new FileError(`${name}: damaged: not JSON${cause.message.match(/ at position \d+/)?.[0] ?? ""}`, { cause });
  }
}
