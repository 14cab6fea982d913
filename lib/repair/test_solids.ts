/** Shapes and checks for this folder's tests. */
import assert from "node:assert/strict";
import { FileError, type InputError } from "../base/errors.ts";
import { type Mesh, nextHalfedge, triangleArea, triangleAt, twinHalfedges } from "../geometry/mesh.ts";
import { box, mapped, subdivided } from "../geometry/test_shapes.ts";
import { pointAt, type Vec3 } from "../geometry/vector.ts";
import { type MeshInfo, meshInfo } from "./info.ts";
import type { LoadedMesh } from "./solidify.ts";

export const bytesOf = (text: string): Uint8Array => new TextEncoder().encode(text);

export function meshOf(points: number[][], faces: number[][]): Mesh {
  return { positions: Float64Array.from(points.flat()), triangles: Uint32Array.from(faces.flat()) };
}

export const pointsOf = ({ positions }: Mesh): Vec3[] =>
  Array.from({ length: positions.length / 3 }, (_, v) => pointAt(positions, v));
export const facesOf = ({ triangles }: Mesh): Vec3[] =>
  Array.from({ length: triangles.length / 3 }, (_, t) => triangleAt(triangles, t));

export const moved = (mesh: Mesh, move: (p: Vec3) => number[]): Mesh => meshOf(pointsOf(mesh).map(move), facesOf(mesh));
export const insideOut = (mesh: Mesh): Mesh => meshOf(pointsOf(mesh), facesOf(mesh).map(([a, b, c]) => [a, c, b]));

/** Three vertices for each triangle, as in STL. */
export function unwelded({ positions, triangles }: Mesh): Mesh {
  return meshOf(Array.from(triangles, (v) => pointAt(positions, v)), [[...triangles.keys()]]);
}

/** The walls, floor and roof of a prism over n corners; vertices 0 … n − 1 are below and the rest above. */
export function prismPolygons(n: number): number[][] {
  const ring = Array.from({ length: n }, (_, i) => i);
  return [...ring.map((i) => [i, (i + 1) % n, (i + 1) % n + n, i + n]), ring.toReversed(), ring.map((i) => i + n)];
}

/** A prism over a counter-clockwise polygon, all of which its first corner sees. */
function prism(polygon: number[][], bottom: number, top: number): Mesh {
  const n = polygon.length, polygons = prismPolygons(n);
  polygons[n].unshift(polygons[n].pop()!);
  const faces = polygons.flatMap((ring) => ring.slice(2).map((v, i) => [ring[0], ring[i + 1], v]));
  return meshOf([bottom, top].flatMap((z) => polygon.map(([x, y]) => [x, y, z])), faces);
}

/** An L of three unit cubes. */
export const block = (): Mesh => prism([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]], 0, 1);

export function cube([x, y, z]: Vec3, side: number = 1): Mesh {
  return prism([[x, y], [x + side, y], [x + side, y + side], [x, y + side]], z, z + side);
}

/** Radii 2 and 0.7, from n by n quads. */
export function torus(n: number): Mesh {
  const points: number[][] = [], faces: number[][] = [], at = (i: number, j: number): number => i % n * n + j % n;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const u = 2 * Math.PI * i / n, v = 2 * Math.PI * j / n, r = 2 + 0.7 * Math.cos(v);
      points.push([r * Math.cos(u), r * Math.sin(u), 0.7 * Math.sin(v)]);
      faces.push([at(i, j), at(i + 1, j), at(i + 1, j + 1)], [at(i, j), at(i + 1, j + 1), at(i, j + 1)]);
    }
  }
  return meshOf(points, faces);
}

/** A bar that is bent round more than once, so that its ends run into each other. */
export function coil(): Mesh {
  return mapped(subdivided(box(), 3), ([x, y, z]) => {
    const angle = 7.5 * x, radius = 2 - y + x / 5;
    return [radius * Math.cos(angle), radius * Math.sin(angle), z + x / 3];
  });
}

/** What every loaded mesh promises, checked without the code that makes it so. */
export function assertSolid(mesh: LoadedMesh): void {
  const { triangles } = mesh, count = mesh.positions.length / 3, twins = twinHalfedges(triangles, count);
  assert.ok(!twins.includes(-1), "closed and oriented");
  assert.equal(new Set(triangles.map((v, h) => v * count + triangles[nextHalfedge(h)])).size, twins.length, "edges");
  const seen = new Uint8Array(twins.length), fans = new Uint32Array(count);
  for (let start = 0; start < twins.length; start++) {
    if (!seen[start]) fans[triangles[start]]++;
    for (let h = start; !seen[h]; h = nextHalfedge(twins[h])) seen[h] = 1;
  }
  assert.ok(fans.every((n) => n === 1), "one fan at each vertex");
  assert.ok(mesh.sourceVertices.every((v) => v >= -1 && v < count), "source vertices");
  if (mesh.warnings.length > 0) return;
  assert.ok(facesOf(mesh).every((_, t) => triangleArea(mesh, t) > 0), "no zero areas");
  assert.ok(meshInfo(mesh).volume > 0, "outward");
}

/** Volume and area may be off by the given share; counts must be exact. */
export function assertFacts(mesh: LoadedMesh, expected: Partial<MeshInfo>, tolerance: number = 1e-9): void {
  assertSolid(mesh);
  const info = meshInfo(mesh);
  for (const [key, value] of Object.entries(expected)) {
    if (key !== "volume" && key !== "area") assert.deepEqual(info[key as keyof MeshInfo], value, key);
    else assert.ok(Math.abs(info[key] / +value - 1) <= tolerance, `${key} is ${info[key]}, not ${value}`);
  }
}

export const BLOCK = { vertices: 12, triangles: 20, components: 1, cavities: 0, genus: 0, volume: 3, area: 14 };

export async function assertRefused(
  attempt: () => unknown,
  message: RegExp,
  type: typeof InputError = FileError,
): Promise<void> {
  await assert.rejects(async () => await attempt(), (error: Error) => {
    assert.ok(error instanceof type, error.stack);
    assert.match(error.message, message);
    assert.doesNotMatch(error.message, /[\r\n]/);
    return true;
  });
}

/** A rotation that leaves no axis in place. */
export const tilt = (
  [x, y, z]: Vec3,
): Vec3 => [0.6 * x - 0.8 * y, 0.48 * x + 0.36 * y - 0.8 * z, 0.64 * x + 0.48 * y + 0.6 * z];
