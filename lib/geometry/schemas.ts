/**
 * Checks the geometry that a caller hands in. Each function takes any kind of array, and gives its argument back with
 * the arrays that the types name. Nothing is copied if it has those already.
 */
import { OptionError, ShapeError } from "../base/errors.ts";
import { checked, holding, type Schema, such } from "../base/schema.ts";
import { counted, noSuchVertex } from "../base/words.ts";
import type { MedialMesh } from "./medial_mesh.ts";
import type { Mesh } from "./mesh.ts";

type Numbers = ArrayLike<number>;

/** Products of several coordinates must not overflow. */
export const LARGEST_COORDINATE = 1e30;

const isNumbers = (x: unknown): boolean =>
  Array.isArray(x) ? x.findIndex((item) => typeof item !== "number") < 0 : ArrayBuffer.isView(x) &&
    "length" in x && !(x instanceof BigInt64Array || x instanceof BigUint64Array);

/** The schemas take an array as a whole: visiting millions of items is left to plain loops. */
const flat = (width: number, each: string): Schema<Numbers> =>
  such(`one flat list of numbers, ${each}`, (x) => isNumbers(x) && (x as Numbers).length % width === 0);

const POSITIONS = flat(3, "x, y and z of each vertex");
const POINTS = flat(3, "x, y and z of each");
const MESH = holding({ positions: POSITIONS, triangles: flat(3, "three vertices for each triangle") });
const MEDIAL_MESH = holding({
  positions: POSITIONS,
  radii: flat(1, "one for each vertex"),
  edges: flat(2, "two vertices for each edge"),
  faces: flat(3, "three vertices for each face"),
});

function coordinates(list: Numbers, where: string, Fault: typeof ShapeError = ShapeError): Float64Array {
  for (let i = 0; i < list.length; i++) {
    if (Math.abs(list[i]) <= LARGEST_COORDINATE) continue;
    throw new Fault(`${where} ${i / 3 | 0}: the coordinate ${list[i]} is not within ±1e30`);
  }
  return list instanceof Float64Array ? list : Float64Array.from(list);
}

function indices(list: Numbers, width: number, count: number, where: string): Uint32Array {
  for (let i = 0; i < list.length; i++) {
    if (Number.isInteger(list[i]) && list[i] >= 0 && list[i] < count) continue;
    throw new ShapeError(`${where} ${i / width | 0}: ${noSuchVertex(list[i], count, 0)}`);
  }
  return list instanceof Uint32Array ? list : Uint32Array.from(list);
}

function simplexIndices(list: Numbers, width: number, count: number, where: string): Uint32Array {
  for (let i = 0; i < list.length; i++) {
    const next = i - i % width + (i + 1) % width;
    if (list[i] === list[next]) throw new ShapeError(`${where} ${i / width | 0}: it repeats a vertex`);
  }
  return indices(list, width, count, where);
}

/** `given` itself if it has these fields already, or else a copy with them. */
export function withFields<T extends object>(given: T, fields: Partial<T>): T {
  const isSame = Object.entries(fields).every(([name, value]) => given[name as keyof T] === value);
  return isSame ? given : { ...given, ...fields };
}

/** Triangles on finite vertices that exist. They need not make a solid. */
export function asMesh<T extends Mesh>(mesh: T, name: string = "the mesh"): T {
  const { positions, triangles } = checked(MESH, mesh, name, ShapeError), count = positions.length / 3;
  if (triangles.length === 0) {
    throw new ShapeError(`${name}: there is no surface: ${counted(count, "vertex", "vertices")} and no faces`);
  }
  return withFields<Mesh>(mesh, {
    positions: coordinates(positions, `${name}, vertex`),
    triangles: indices(triangles, 3, count, `${name}, triangle`),
  }) as T;
}

/** A skeleton or a medial axis: finite balls, and simplices of distinct vertices that exist. */
export function asMedialMesh<T extends MedialMesh>(medial: T, name: string = "the skeleton"): T {
  const { positions, radii, edges, faces } = checked(MEDIAL_MESH, medial, name, ShapeError), count = radii.length;
  if (count === 0 || positions.length !== 3 * count) {
    throw new ShapeError(`${name}: it needs vertices, each with three coordinates and a radius`);
  }
  for (let i = 0; i < count; i++) {
    if (radii[i] >= 0 && radii[i] <= LARGEST_COORDINATE) continue;
    throw new ShapeError(`${name}, vertex ${i}: the radius ${radii[i]} is not from 0 to 1e30`);
  }
  return withFields<MedialMesh>(medial, {
    positions: coordinates(positions, `${name}, vertex`),
    radii: radii instanceof Float64Array ? radii : Float64Array.from(radii),
    edges: simplexIndices(edges, 2, count, `${name}, edge`),
    faces: simplexIndices(faces, 3, count, `${name}, face`),
  }) as T;
}

/** x, y and z of each of any number of points. */
export function asPoints(points: Numbers, name: string = "points"): Float64Array {
  return coordinates(checked(POINTS, points, name), `${name}, point`, OptionError);
}
