import { areaNormals, type Mesh, nextHalfedge, previousHalfedge } from "../geometry/mesh.ts";
import { trianglesCross } from "../geometry/predicates.ts";
import type { Bvh } from "../geometry/queries/bvh.ts";
import { forNearPairs } from "../geometry/queries/near_pairs.ts";
import { length3, pointAt } from "../geometry/vector.ts";

/**
 * 1 for each vertex whose fan, seen along its mean normal, faces the viewer and goes round once. No two triangles of such
 * a fan can cross, which spares the exact test for nearly all neighbours.
 */
function simpleFans(mesh: Mesh): Uint8Array {
  const { positions: p, triangles } = mesh, normals = areaNormals(mesh), mean = new Float64Array(p.length);
  for (let at = 0; at < normals.length; at += 3) {
    const length = length3(normals[at], normals[at + 1], normals[at + 2]);
    for (let k = 0; k < 3; k++) {
      normals[at + k] /= length;
      for (let h = at; h < at + 3; h++) mean[3 * triangles[h] + k] += normals[at + k];
    }
  }
  const turns = new Uint32Array(p.length / 3);
  for (let h = 0; h < triangles.length; h++) {
    const v = 3 * triangles[h], x = mean[v], y = mean[v + 1], z = mean[v + 2], at = h - h % 3;
    if (!(x * normals[at] + y * normals[at + 1] + z * normals[at + 2] > 1e-3 * length3(x, y, z))) turns[v / 3] = 2;
    // Turns are counted where the fan passes upward through a plane that holds the normal; w is that plane's normal.
    const wx = 0.53 * y - 0.29 * z, wy = 0.79 * z - 0.53 * x, wz = 0.29 * x - 0.79 * y;
    const b = 3 * triangles[nextHalfedge(h)], c = 3 * triangles[previousHalfedge(h)];
    const from = wx * (p[b] - p[v]) + wy * (p[b + 1] - p[v + 1]) + wz * (p[b + 2] - p[v + 2]);
    const to = wx * (p[c] - p[v]) + wy * (p[c + 1] - p[v + 1]) + wz * (p[c + 2] - p[v + 2]);
    if (from < 0 && to >= 0) turns[v / 3]++;
  }
  return Uint8Array.from(turns, (count) => +(count === 1));
}

/** Calls `meet` once for each pair of slots whose triangles may cross, or until `isDone`. */
export function forSuspectPairs(
  mesh: Mesh,
  bvh: Bvh,
  meet: (i: number, j: number) => void,
  isDone?: () => boolean,
): void {
  const { triangles } = mesh, { order } = bvh, simple = simpleFans(mesh);
  const shareSimpleFan = (s: number, t: number): boolean => {
    for (let h = 3 * s; h < 3 * s + 3; h++) {
      const v = triangles[h];
      if ((v === triangles[3 * t] || v === triangles[3 * t + 1] || v === triangles[3 * t + 2]) && simple[v]) {
        return true;
      }
    }
    return false;
  };
  forNearPairs(bvh, (i, j) => shareSimpleFan(order[i], order[j]) || meet(i, j), isDone);
}

/** In a hopeless tangle nearly every pair is near. The search ends once this many of them have told it nothing new. */
const MOST_KNOWN_PAIRS = 2e7;

/** The triangles of a closed manifold that meet another away from the corners and sides they share, in order. */
export function crossingTriangles(mesh: Mesh, bvh: Bvh): number[] {
  const { corners, order } = bvh, crossing = new Uint8Array(order.length);
  let known = 0;
  forSuspectPairs(mesh, bvh, (i, j) => {
    const s = order[i], t = order[j];
    if (crossing[s] && crossing[t]) {
      known++;
      return;
    }
    const p = pointAt(corners, 3 * i), q = pointAt(corners, 3 * i + 1), r = pointAt(corners, 3 * i + 2);
    const a = pointAt(corners, 3 * j), b = pointAt(corners, 3 * j + 1), c = pointAt(corners, 3 * j + 2);
    if (trianglesCross(p, q, r, a, b, c)) crossing[s] = crossing[t] = 1;
  }, () => known > MOST_KNOWN_PAIRS);
  const found: number[] = [];
  for (let t = 0; t < crossing.length; t++) if (crossing[t]) found.push(t);
  return found;
}
