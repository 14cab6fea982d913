import { seededRandom } from "../base/random.ts";
import {
  areaNormals,
  bounds,
  type Mesh,
  nextHalfedge,
  type Shell,
  shells,
  triangleAreas,
  triangleCorners,
} from "../geometry/mesh.ts";
import type { Bvh } from "../geometry/queries/bvh.ts";
import { trianglesNearBox } from "../geometry/queries/bvh_queries.ts";
import { sampleSurface } from "../geometry/sampling.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { addScaled, distanceAt, flattened, pointAt, unit, type Vec3 } from "../geometry/vector.ts";

/** A mesh under repair. Vertices keep their indices to the end; new ones are appended. */
export interface Draft extends Mesh {
  /** For each vertex that was given, the vertex that took its place; itself until then. */
  mergedInto: Uint32Array;
  /** The vertices of patches whose triangles were wound both ways about as often, which says nothing of their inside. */
  unwound: Set<number>;
  /** One line for each change so far. */
  repairs: string[];
  /** One line for each fault that is left. */
  warnings: string[];
}

export function keepTriangles(mesh: Mesh, keep: (t: number) => boolean): void {
  const { triangles } = mesh;
  let used = 0;
  for (let h = 0; h < triangles.length; h += 3) {
    if (keep(h / 3)) { for (let k = 0; k < 3; k++) triangles[used++] = triangles[h + k]; }
  }
  mesh.triangles = triangles.subarray(0, used);
}

export function dropShells(mesh: Mesh, unwanted: readonly Shell[]): void {
  const dropped = new Set(unwanted.flatMap(({ triangles }) => triangles));
  keepTriangles(mesh, (t) => !dropped.has(t));
}

export function append(mesh: Mesh, coordinates: ArrayLike<number>, corners: ArrayLike<number>): void {
  const { positions, triangles } = mesh;
  (mesh.positions = new Float64Array(positions.length + coordinates.length)).set(positions);
  mesh.positions.set(coordinates, positions.length);
  (mesh.triangles = new Uint32Array(triangles.length + corners.length)).set(triangles);
  mesh.triangles.set(corners, triangles.length);
}

export function turnTriangle(triangles: Uint32Array, t: number): void {
  const second = triangles[3 * t + 1];
  triangles[3 * t + 1] = triangles[3 * t + 2];
  triangles[3 * t + 2] = second;
}

/** A copy that faces the other way. */
export function turned(mesh: Mesh): Mesh {
  const triangles = mesh.triangles.slice();
  for (let t = 0; t < triangles.length / 3; t++) turnTriangle(triangles, t);
  return { positions: mesh.positions, triangles };
}

export function unitNormals(mesh: Mesh): Vec3[] {
  const normals = areaNormals(mesh);
  return Array.from({ length: normals.length / 3 }, (_, t) => unit(pointAt(normals, t)));
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The thickness of a plate with the shell's volume and area. `areas` are those of the mesh's triangles. */
export function meanThickness({ triangles, volume }: Shell, areas: Float64Array): number {
  return 2 * Math.abs(volume) / sum(triangles.map((t) => areas[t])) || 0;
}

/** 1 for each vertex that a triangle uses. */
export function usedVertices({ positions, triangles }: Mesh): Uint8Array {
  const used = new Uint8Array(positions.length / 3);
  for (let h = 0; h < triangles.length; h++) used[triangles[h]] = 1;
  return used;
}

/** The length of the shortest edge at each vertex. */
export function shortestEdges({ positions, triangles }: Mesh): Float64Array {
  const shortest = new Float64Array(positions.length / 3).fill(Infinity);
  triangles.forEach((a, h) => {
    const b = triangles[nextHalfedge(h)], length = distanceAt(positions, a, b);
    shortest[a] = Math.min(shortest[a], length);
    shortest[b] = Math.min(shortest[b], length);
  });
  return shortest;
}

/** For each triangle, the index of its shell among `shells`. */
export function shellIndices(mesh: Mesh): Uint32Array {
  const shellOf = new Uint32Array(mesh.triangles.length / 3);
  shells(mesh).forEach(({ triangles }, i) => triangles.forEach((t) => shellOf[t] = i));
  return shellOf;
}

/** For each triangle, the mean thickness of its shell. */
export function shellThicknesses(mesh: Mesh): Float64Array {
  const areas = triangleAreas(mesh), thicknesses = shells(mesh).map((shell) => meanThickness(shell, areas));
  return Float64Array.from(shellIndices(mesh), (shell) => thicknesses[shell]);
}

/** Points spread over a surface by area, the same each time, and each lifted along its triangle's normal. */
export function pointsOver(mesh: Mesh, count: number, lift: number = 0): Vec3[] {
  const { positions, normals, triangles } = sampleSurface(mesh, count, seededRandom(1));
  return Array.from(triangles, (_, i) => addScaled(pointAt(positions, i), pointAt(normals, i), lift));
}

/** The triangles whose boxes come within `reach` of the box round some points. */
export function trianglesWithin(bvh: Bvh, points: readonly Vec3[], reach: number): number[] {
  const { min, max } = bounds(points.flat());
  return trianglesNearBox(bvh, addScaled(min, [1, 1, 1], -reach), addScaled(max, [1, 1, 1], reach));
}

const foot = newFoot();

/** Infinity if there are none. */
export function distanceToTriangles(mesh: Mesh, triangles: readonly number[], p: Vec3): number {
  const distanceTo = (t: number): number => closestOnSimplex(flattened(triangleCorners(mesh, t)), ...p, foot);
  return triangles.reduce((nearest, t) => Math.min(nearest, distanceTo(t)), Infinity);
}

export const pointText = (p: Vec3): string => `(${p.map((x) => +x.toPrecision(7)).join(", ")})`;

/** Where a vertex is, for messages. Its index would mean little after welding. */
export function placeOf({ positions }: Mesh, v: number): string {
  return pointText(pointAt(positions, v));
}
