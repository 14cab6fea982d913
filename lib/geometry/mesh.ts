import { DisjointSets } from "./disjoint_sets.ts";
import { areaNormal, length3, norm, pointAt, sub, type Vec3 } from "./vector.ts";

/** An indexed triangle mesh. Triangles wind counter-clockwise seen from outside. */
export interface Mesh {
  /** x, y, z of each vertex. */
  positions: Float64Array;
  /** Three zero-based vertices for each triangle. */
  triangles: Uint32Array;
}

export interface Bounds {
  min: Vec3;
  max: Vec3;
  /** The longest side: the unit of every tolerance and error. */
  size: number;
}

export function bounds(positions: ArrayLike<number>): Bounds {
  const min: Vec3 = [Infinity, Infinity, Infinity], max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (let k = 0; k < 3; k++) {
    let least = Infinity, greatest = -Infinity;
    for (let i = k; i < positions.length; i += 3) {
      least = Math.min(least, positions[i]);
      greatest = Math.max(greatest, positions[i]);
    }
    min[k] = least;
    max[k] = greatest;
  }
  return { min, max, size: Math.max(...sub(max, min)) };
}

/** 0, 1, … count − 1 */
export function counting(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

export type Triple = [number, number, number];
export type Corners = [Vec3, Vec3, Vec3];

/** The vertices of triangle t. */
export const triangleAt = (
  triangles: ArrayLike<number>,
  t: number,
): Triple => [triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]];

export function triangleCorners({ positions, triangles }: Mesh, t: number): Corners {
  return [
    pointAt(positions, triangles[3 * t]),
    pointAt(positions, triangles[3 * t + 1]),
    pointAt(positions, triangles[3 * t + 2]),
  ];
}

export function triangleArea(mesh: Mesh, t: number): number {
  return norm(areaNormal(...triangleCorners(mesh, t))) / 2;
}

/** For each triangle its normal, twice its area long. */
export function areaNormals({ positions: p, triangles }: Mesh): Float64Array {
  const normals = new Float64Array(triangles.length);
  for (let h = 0; h < triangles.length; h += 3) {
    const a = 3 * triangles[h], b = 3 * triangles[h + 1], c = 3 * triangles[h + 2];
    const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
    normals[h] = uy * vz - uz * vy;
    normals[h + 1] = uz * vx - ux * vz;
    normals[h + 2] = ux * vy - uy * vx;
  }
  return normals;
}

export function triangleAreas(mesh: Mesh): Float64Array {
  const n = areaNormals(mesh), areas = new Float64Array(n.length / 3);
  for (let t = 0; t < areas.length; t++) areas[t] = length3(n[3 * t], n[3 * t + 1], n[3 * t + 2]) / 2;
  return areas;
}

export function surfaceArea(mesh: Mesh): number {
  let area = 0;
  for (let t = 0; t < mesh.triangles.length / 3; t++) area += triangleArea(mesh, t);
  return area;
}

// Half-edge h = 3t + k runs from corner k of triangle t to the next corner.
export const nextHalfedge = (h: number): number => h % 3 === 2 ? h - 2 : h + 1;
export const previousHalfedge = (h: number): number => h % 3 === 0 ? h + 2 : h - 1;

export const halfedgesOf = (t: number): Triple => [3 * t, 3 * t + 1, 3 * t + 2];

/** For each half-edge the one that runs the other way, or −1 where there is none. */
export function twinHalfedges(triangles: ArrayLike<number>, vertexCount: number): Int32Array {
  const first = new Int32Array(vertexCount).fill(-1), following = new Int32Array(triangles.length);
  for (let h = 0; h < triangles.length; h++) {
    following[h] = first[triangles[h]];
    first[triangles[h]] = h;
  }
  const twins = new Int32Array(triangles.length).fill(-1);
  for (let h = 0; h < triangles.length; h++) {
    if (twins[h] >= 0) continue;
    for (let g = first[triangles[nextHalfedge(h)]]; g >= 0; g = following[g]) {
      if (twins[g] >= 0 || g === h || triangles[nextHalfedge(g)] !== triangles[h]) continue;
      twins[h] = g;
      twins[g] = h;
      break;
    }
  }
  return twins;
}

/** A connected piece of a closed surface. */
export interface Shell {
  triangles: number[];
  /** Negative for the wall of a cavity. */
  volume: number;
  genus: number;
}

/** Six times the volume of the tetrahedron from vertex `apex` to the triangle with half-edge h first. */
function coneVolume({ positions: p, triangles }: Mesh, h: number, apex: number): number {
  const a = 3 * triangles[h], b = 3 * triangles[h + 1], c = 3 * triangles[h + 2], o = 3 * apex;
  const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
  return (p[a] - p[o]) * (uy * vz - uz * vy) + (p[a + 1] - p[o + 1]) * (uz * vx - ux * vz) +
    (p[a + 2] - p[o + 2]) * (ux * vy - uy * vx);
}

function joinedVertices({ positions, triangles }: Mesh): DisjointSets {
  const sets = new DisjointSets(positions.length / 3);
  for (let h = 0; h < triangles.length; h += 3) {
    sets.union(triangles[h], triangles[h + 1]);
    sets.union(triangles[h], triangles[h + 2]);
  }
  return sets;
}

/** The connected pieces of a closed manifold mesh. */
export function shells(mesh: Mesh): Shell[] {
  const { positions, triangles } = mesh, sets = joinedVertices(mesh), found: Shell[] = [];
  const shellAt = new Int32Array(positions.length / 3).fill(-1), counted = new Uint8Array(shellAt.length);
  for (let h = 0; h < triangles.length; h += 3) {
    const root = sets.find(triangles[h]);
    if (shellAt[root] < 0) shellAt[root] = found.push({ triangles: [], volume: 0, genus: 1 }) - 1;
    const shell = found[shellAt[root]];
    shell.triangles.push(h / 3);
    // Measured from a point of the shell, so that a mesh far from the origin loses no digits.
    shell.volume += coneVolume(mesh, h, root) / 6;
    // genus = 1 − χ/2, and χ = V − F/2 on a closed triangle mesh.
    shell.genus += 0.25;
    for (let g = h; g < h + 3; g++) {
      if (!counted[triangles[g]]) shell.genus -= 0.5;
      counted[triangles[g]] = 1;
    }
  }
  return found;
}

/** The mesh of the given triangles alone, with unused vertices dropped and the others kept in order. */
export function compactMesh(positions: ArrayLike<number>, triangles: ArrayLike<number>): Mesh {
  const index = new Int32Array(positions.length / 3).fill(-1);
  for (let h = 0; h < triangles.length; h++) index[triangles[h]] = 0;
  let count = 0;
  for (let v = 0; v < index.length; v++) if (index[v] === 0) index[v] = count++;
  const mesh = { positions: new Float64Array(3 * count), triangles: new Uint32Array(triangles.length) };
  for (let v = 0; v < index.length; v++) {
    for (let k = 0; k < 3 && index[v] >= 0; k++) mesh.positions[3 * index[v] + k] = positions[3 * v + k];
  }
  for (let h = 0; h < triangles.length; h++) mesh.triangles[h] = index[triangles[h]];
  return mesh;
}

/** Some triangles as a mesh of their own, in time that does not depend on the rest. */
export function portion({ positions, triangles }: Mesh, chosen: readonly number[]): Mesh {
  const index = new Map<number, number>(), coordinates: number[] = [], corners = new Uint32Array(3 * chosen.length);
  for (let h = 0; h < corners.length; h++) {
    const v = triangles[3 * chosen[h / 3 | 0] + h % 3];
    if (!index.has(v)) {
      index.set(v, index.size);
      coordinates.push(positions[3 * v], positions[3 * v + 1], positions[3 * v + 2]);
    }
    corners[h] = index.get(v)!;
  }
  return { positions: Float64Array.from(coordinates), triangles: corners };
}

/** Triangles that share no vertex, as a mesh. */
export function looseTriangles(list: readonly Corners[]): Mesh {
  const positions = new Float64Array(9 * list.length), triangles = new Uint32Array(3 * list.length);
  for (let h = 0; h < triangles.length; h++) {
    const p = list[h / 3 | 0][h % 3];
    for (let k = 0; k < 3; k++) positions[3 * h + k] = p[k];
    triangles[h] = h;
  }
  return { positions, triangles };
}

/** Several meshes as one, side by side. */
export function joinMeshes(meshes: readonly Mesh[]): Mesh {
  const positions = new Float64Array(meshes.reduce((sum, mesh) => sum + mesh.positions.length, 0));
  const triangles = new Uint32Array(meshes.reduce((sum, mesh) => sum + mesh.triangles.length, 0));
  let coordinates = 0, corners = 0;
  for (const mesh of meshes) {
    positions.set(mesh.positions, coordinates);
    triangles.set(mesh.triangles, corners);
    const first = coordinates / 3, end = corners + mesh.triangles.length;
    for (; corners < end; corners++) triangles[corners] += first;
    coordinates += mesh.positions.length;
  }
  return { positions, triangles };
}

/** Of a closed mesh, less its cavities. */
export const volumeOf = (mesh: Mesh): number => shells(mesh).reduce((sum, { volume }) => sum + volume, 0);

/** The parts, handles and cavities of the solid that some shells bound. */
export function bettiOfShells(pieces: readonly Shell[]): [number, number, number] {
  const cavities = pieces.filter(({ volume }) => volume < 0).length;
  return [pieces.length - cavities, pieces.reduce((sum, { genus }) => sum + genus, 0), cavities];
}

/** Whether a shell encloses nothing: its sheets are a millionth of the size apart, or it is a needle with no area to speak of. */
export const isFlat = (volume: number, area: number, size: number): boolean =>
  Math.abs(volume) <= 1e-6 * size * (area + 1e-9 * size ** 2);
