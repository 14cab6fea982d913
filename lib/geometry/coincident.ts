import { hash32 } from "../base/random.ts";
import { bounds, type Mesh, nextHalfedge, previousHalfedge } from "./mesh.ts";
import { distanceAt } from "./vector.ts";

/** Grid cells are this many tolerances wide, so that few points are near a wall. */
const CELL = 16;
const key = new Float64Array(3), keyWords = new Int32Array(key.buffer);

function hashPoint(x: number, y: number, z: number): number {
  // Adding zero makes −0 and 0 the same bits.
  key[0] = x + 0;
  key[1] = y + 0;
  key[2] = z + 0;
  let hash = 0;
  for (let i = 0; i < 6; i++) hash = Math.imul(hash ^ hash >>> 15 ^ keyWords[i], 0x85ebca6b);
  return hash32(hash) | 0;
}

/** For each vertex an earlier one within the tolerance, which may be 0, or else itself. Only candidates take part. */
export function coincidentVertices(p: Float64Array, candidates: Uint8Array, tolerance: number): Uint32Array {
  let count = 0;
  for (let v = 0; v < candidates.length; v++) count += candidates[v];
  const mask = 2 ** Math.ceil(Math.log2(count + 1)) - 1, first = new Int32Array(mask + 1).fill(-1);
  const following = new Int32Array(candidates.length), kept = new Uint32Array(candidates.length);
  const origin = tolerance > 0 ? bounds(p).min : [0, 0, 0];
  const cell = (v: number, k: number, shift: number): number =>
    Math.floor(((p[3 * v + k] - origin[k]) / tolerance + shift) / CELL + 0.5);
  const findIn = (bucket: number, v: number): number => {
    let u = first[bucket];
    while (u >= 0 && distanceAt(p, u, v) > tolerance) u = following[u];
    return u;
  };
  for (let v = 0; v < kept.length; v++) {
    kept[v] = v;
    if (!candidates[v]) continue;
    const home = mask &
      (tolerance > 0
        ? hashPoint(cell(v, 0, 0), cell(v, 1, 0), cell(v, 2, 0))
        : hashPoint(p[3 * v], p[3 * v + 1], p[3 * v + 2]));
    let match = findIn(home, v);
    for (let corner = 0; corner < 8 && match < 0 && tolerance > 0; corner++) {
      const bucket = hashPoint(
        cell(v, 0, corner & 1 || -1),
        cell(v, 1, corner >> 1 & 1 || -1),
        cell(v, 2, corner >> 2 || -1),
      );
      if ((bucket & mask) !== home) match = findIn(bucket & mask, v);
    }
    if (match >= 0) kept[v] = match;
    else {
      following[v] = first[home];
      first[home] = v;
    }
  }
  return kept;
}

/** For each vertex the first one at exactly its place. */
export function sameVertices(p: Float64Array): Uint32Array {
  const count = p.length / 3, mask = 2 ** Math.ceil(Math.log2(2 * count + 1)) - 1;
  const table = new Int32Array(mask + 1).fill(-1), same = new Uint32Array(count);
  for (let v = 0; v < count; v++) {
    const x = p[3 * v], y = p[3 * v + 1], z = p[3 * v + 2];
    let bucket = hashPoint(x, y, z) & mask, u = table[bucket];
    while (u >= 0 && (p[3 * u] !== x || p[3 * u + 1] !== y || p[3 * u + 2] !== z)) {
      bucket = bucket + 1 & mask;
      u = table[bucket];
    }
    if (u < 0) table[bucket] = v;
    same[v] = table[bucket];
  }
  return same;
}

/** For each triangle the first one with the same vertices in the same cyclic order. */
function sameTriangles(triangles: Uint32Array, vertexCount: number): Uint32Array {
  // Triangles are listed under their least vertex, by the corner that it is.
  const same = new Uint32Array(triangles.length / 3);
  const first = new Int32Array(vertexCount).fill(-1), following = new Int32Array(same.length);
  for (let t = 0; t < same.length; t++) {
    let h = 3 * t;
    for (let g = h + 1; g < 3 * t + 3; g++) if (triangles[g] < triangles[h]) h = g;
    const b = triangles[nextHalfedge(h)], c = triangles[previousHalfedge(h)];
    let g = first[triangles[h]];
    while (g >= 0 && (triangles[nextHalfedge(g)] !== b || triangles[previousHalfedge(g)] !== c)) {
      g = following[g / 3 | 0];
    }
    same[t] = g < 0 ? t : g / 3 | 0;
    if (g >= 0) continue;
    following[t] = first[triangles[h]];
    first[triangles[h]] = h;
  }
  return same;
}

/** For each vertex the first at its place, the triangles on those vertices, and for each the first that is the same. */
export function coincidences({ positions, triangles }: Mesh): Record<"places" | "corners" | "firsts", Uint32Array> {
  const places = sameVertices(positions), corners = triangles.map((v) => places[v]);
  return { places, corners, firsts: sameTriangles(corners, places.length) };
}
