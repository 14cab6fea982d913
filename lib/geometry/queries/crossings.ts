/** Exact queries on a BVH: boxes are pruned with tolerance, and triangles are decided by exact predicates. */
import { segmentMeetsTriangle, side, trianglesCross } from "../predicates.ts";
import { addScaled, distance, pointAt, sub, type Vec3 } from "../vector.ts";
import { type Bvh, MAX_DEPTH } from "./bvh.ts";
import { PackedBvh } from "./packed_bvh.ts";

const stack = new Int32Array(MAX_DEPTH + 1);
const a: Vec3 = [0.5, 0.5, 0.5], b: Vec3 = [0.5, 0.5, 0.5], c: Vec3 = [0.5, 0.5, 0.5];

function load(corners: Float64Array, slot: number): void {
  for (let k = 0; k < 3; k++) {
    a[k] = corners[9 * slot + k];
    b[k] = corners[9 * slot + 3 + k];
    c[k] = corners[9 * slot + 6 + k];
  }
}

/**
 * Loads each triangle whose leaf the segment pq meets into a, b, c until `stop` says yes, and tells whether it did. It
 * needs no kernel, whose memory would be too much for each of a mesh's many thousand shells.
 */
function searchAlong({ boxes, nodes, corners }: Bvh, p: Vec3, q: Vec3, stop: () => boolean): boolean {
  const way = sub(q, p);
  stack[0] = 0;
  for (let top = 1; top > 0;) {
    const node = stack[--top], first = nodes[2 * node], count = nodes[2 * node + 1];
    let entry = 0, exit = 1;
    for (let k = 0; k < 3; k++) {
      const low = (boxes[6 * node + k] - p[k]) / way[k], high = (boxes[6 * node + 3 + k] - p[k]) / way[k];
      entry = Math.max(entry, Math.min(low, high));
      exit = Math.min(exit, Math.max(low, high));
    }
    if (entry > exit) continue;
    if (count === 0) {
      stack[top++] = first + 1;
      stack[top++] = first;
    }
    for (let slot = first; slot < first + count; slot++) {
      load(corners, slot);
      if (stop()) return true;
    }
  }
  return false;
}

/** The triangles that the closed segment pq touches, or the first `most` that are found. */
export function trianglesAlong(bvh: Bvh, p: Vec3, q: Vec3, most: number = Infinity): number[] {
  const packed = PackedBvh.of(bvh), met: number[] = [];
  for (let k = packed.near(p, q, q) - 1; k >= 0 && met.length < most; k--) {
    load(bvh.corners, packed.slots[k]);
    if (segmentMeetsTriangle(p, q, a, b, c)) met.push(bvh.order[packed.slots[k]]);
  }
  return met;
}

/** Whether the closed segment pq touches the surface. */
export const segmentMeetsSurface = (bvh: Bvh, p: Vec3, q: Vec3): boolean => trianglesAlong(bvh, p, q, 1).length > 0;

/** A triangle of the surface that pqr touches away from the corners and sides they share, or −1. */
export function crossedTriangle(bvh: Bvh, p: Vec3, q: Vec3, r: Vec3): number {
  const packed = PackedBvh.of(bvh);
  for (let k = packed.near(p, q, r) - 1; k >= 0; k--) {
    load(bvh.corners, packed.slots[k]);
    if (trianglesCross(p, q, r, a, b, c)) return bvh.order[packed.slots[k]];
  }
  return -1;
}

export const crossesTarget = (bvh: Bvh, p: Vec3, q: Vec3, r: Vec3): boolean => crossedTriangle(bvh, p, q, r) >= 0;

/** How often the closed surface winds round a point: 1 inside, 0 outside or on it, more where parts overlap. */
export function windingNumber(bvh: Bvh, p: Vec3): number {
  const low = pointAt(bvh.boxes, 0), high = pointAt(bvh.boxes, 1);
  if (!p.every((x, k) => x >= low[k] && x <= high[k])) return 0;
  // A ray that grazes an edge would count it twice, so another direction is tried.
  for (let turn = 1;; turn++) {
    const q = addScaled(p, [Math.cos(turn), Math.sin(turn), Math.sin(2.3 * turn)], 2 * distance(low, high));
    let winding = 0, onSurface = false;
    const grazes = searchAlong(bvh, p, q, () => {
      if (!segmentMeetsTriangle(p, q, a, b, c)) return false;
      const height = side(a, b, c, p);
      onSurface = height === 0 && segmentMeetsTriangle(p, p, a, b, c);
      winding -= Math.sign(height);
      return height === 0 || side(p, q, a, b) === 0 || side(p, q, b, c) === 0 || side(p, q, c, a) === 0;
    });
    if (onSurface) return 0;
    if (!grazes) return winding;
  }
}
