/** Versions 1 and 2, in which every number is text. Version 2 adds packed primitives. */
import { ShapeError } from "../../base/errors.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { elementAt } from "../../primitives/element.ts";
import { type Packed, unpackPrimitive } from "../../primitives/packed.ts";
import type { Diagram, Primitive } from "../diagram.ts";
import { isSameMesh, TooLarge } from "../msd_checks.ts";

/** A packed radius of one byte unpacks to more than a hundred. */
const MOST_PACKED_RADII = 10e6;

/** JSON's own printer drops the sign of zero. */
const listOf = (numbers: ArrayLike<number>): string =>
  `[${Array.from(numbers, (x) => Object.is(x, -0) ? "-0.0" : x).join()}]`;

const objectOf = (arrays: Record<string, ArrayLike<number>>): string =>
  `{${Object.entries(arrays).map(([key, numbers]) => `"${key}":${listOf(numbers)}`).join()}}`;

/** The packed form, if it still gives exactly this primitive. */
function packedForm(skeleton: MedialMesh, { element, positions, triangles, packed }: Primitive): Packed | undefined {
  if (packed?.radii.length !== positions.length / 3) return undefined;
  const mesh = unpackPrimitive(elementAt(skeleton, element), packed, "a packed primitive");
  return isSameMesh(mesh, { positions, triangles }) ? packed : undefined;
}

/** Neighbouring radii are alike, so their differences are small and gzip well. */
function packedLine(element: Primitive["element"], { quarter, rings, step, radii }: Packed): string {
  return JSON.stringify({ element, quarter, rings, step, radii: radii.map((r, i) => r - (radii[i - 1] ?? 0)) });
}

/** The skeleton and primitives as keys of version 2; nothing if no primitive can be packed. */
export function packedText({ skeleton, primitives }: Diagram): string | undefined {
  const { positions, radii, edges, faces } = skeleton;
  const forms = primitives.map((primitive) => packedForm(skeleton, primitive));
  const count = forms.reduce((sum, form) => sum + (form?.radii.length ?? 0), 0);
  if (count === 0 || count > MOST_PACKED_RADII) return undefined;
  const lines = primitives.map(({ element, positions, triangles }, i) =>
    forms[i] ? packedLine(element, forms[i]) : objectOf({ element, positions, triangles })
  );
  return `\n"skeleton":${objectOf({ positions, radii, edges, faces })},\n"primitives":[\n${lines.join(",\n")}\n]`;
}

export const fieldOf = (object: unknown, key: string): unknown =>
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

export function diagramOfText(document: unknown, version: number): Diagram {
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
    throw new TooLarge(`it has more than ${MOST_PACKED_RADII / 1e6} million packed radii`);
  }
  const primitives = list.map((item, i): Primitive =>
    isPacked(item) ? packedPrimitive(item, `primitives[${i}]`, skeleton) : ({
      element: numbersAt(item, `primitives[${i}]`, "element", true),
      positions: new Float64Array(numbersAt(item, `primitives[${i}]`, "positions", false)),
      triangles: new Uint32Array(numbersAt(item, `primitives[${i}]`, "triangles", true)),
    })
  );
  return { skeleton, primitives };
}
