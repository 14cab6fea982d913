/** Exact queries on a BVH: boxes are pruned with tolerance, and triangles are decided by exact predicates. */
import { segmentMeetsTriangle, side, trianglesCross } from "../predicates.ts";
import { addScaled, areaNormal, cross, distance, pointAt, sub, type Vec3 } from "../vector.ts";
import { type Bvh, MAX_DEPTH } from "./bvh.ts";
import { PackedBvh } from "./packed_bvh.ts";

const stack = new Int32Array(MAX_DEPTH + 1);
const a: Vec3 = [0.5, 0.5, 0.5], b: Vec3 = [0.5, 0.5, 0.5], c: Vec3 = [0.5, 0.5, 0.5];
/** Up to four separating axes: x, y, z, then the query's least and greatest product with the axis. Last, the query's extent. */
const axes = new Float64Array(21);

function setAxis(index: number, n: Vec3, p: Vec3, q: Vec3, r: Vec3): void {
  const onQ = n[0] * (q[0] - p[0]) + n[1] * (q[1] - p[1]) + n[2] * (q[2] - p[2]);
  const onR = n[0] * (r[0] - p[0]) + n[1] * (r[1] - p[1]) + n[2] * (r[2] - p[2]);
  axes[5 * index] = n[0];
  axes[5 * index + 1] = n[1];
  axes[5 * index + 2] = n[2];
  axes[5 * index + 3] = Math.min(0, onQ, onR);
  axes[5 * index + 4] = Math.max(0, onQ, onR);
}

/** Whether one of the axes separates the triangle at an offset from the query at p, by far more than rounding could. */
function isApart(corners: Float64Array, at: number, p: Vec3, axisCount: number): boolean {
  const ax = corners[at] - p[0], ay = corners[at + 1] - p[1], az = corners[at + 2] - p[2];
  const bx = corners[at + 3] - p[0], by = corners[at + 4] - p[1], bz = corners[at + 5] - p[2];
  const cx = corners[at + 6] - p[0], cy = corners[at + 7] - p[1], cz = corners[at + 8] - p[2];
  const extent = Math.abs(ax) + Math.abs(ay) + Math.abs(az) + Math.abs(bx - cx) + Math.abs(by - cy) +
    Math.abs(bz - cz) +
    Math.abs(bx) + Math.abs(by) + Math.abs(bz) + axes[20];
  for (let k = 0; k < 5 * axisCount; k += 5) {
    const x = axes[k],
      y = axes[k + 1],
      z = axes[k + 2],
      tolerance = 1e-12 * extent * (Math.abs(x) + Math.abs(y) + Math.abs(z));
    const onA = x * ax + y * ay + z * az, onB = x * bx + y * by + z * bz, onC = x * cx + y * cy + z * cz;
    const low = axes[k + 3] - tolerance, high = axes[k + 4] + tolerance;
    if ((onA < low && onB < low && onC < low) || (onA > high && onB > high && onC > high)) return true;
  }
  return false;
}

function load(corners: Float64Array, slot: number): void {
  for (let k = 0; k < 3; k++) {
    a[k] = corners[9 * slot + k];
    b[k] = corners[9 * slot + 3 + k];
    c[k] = corners[9 * slot + 6 + k];
  }
}

/** Loads each triangle near the simplex pqr into a, b, c until `stop` says yes; returns that triangle, or −1. */
function search(bvh: Bvh, p: Vec3, q: Vec3, r: Vec3, axisCount: number, stop: (t: number) => boolean): number {
  const { boxes, nodes, corners } = bvh;
  const x0 = Math.min(p[0], q[0], r[0]), y0 = Math.min(p[1], q[1], r[1]), z0 = Math.min(p[2], q[2], r[2]);
  const x1 = Math.max(p[0], q[0], r[0]), y1 = Math.max(p[1], q[1], r[1]), z1 = Math.max(p[2], q[2], r[2]);
  axes[20] = x1 - x0 + y1 - y0 + z1 - z0;
  let top = 1;
  stack[0] = 0;
  visit: while (top > 0) {
    const node = stack[--top], at = 6 * node;
    if (boxes[at] > x1 || boxes[at + 1] > y1 || boxes[at + 2] > z1) continue;
    if (boxes[at + 3] < x0 || boxes[at + 4] < y0 || boxes[at + 5] < z0) continue;
    const hx = (boxes[at + 3] - boxes[at]) / 2, hy = (boxes[at + 4] - boxes[at + 1]) / 2;
    const hz = (boxes[at + 5] - boxes[at + 2]) / 2;
    const mx = boxes[at] - p[0] + hx, my = boxes[at + 1] - p[1] + hy, mz = boxes[at + 2] - p[2] + hz;
    for (let k = 0; k < 5 * axisCount; k += 5) {
      const middle = axes[k] * mx + axes[k + 1] * my + axes[k + 2] * mz;
      const reach = Math.abs(axes[k]) * hx + Math.abs(axes[k + 1]) * hy + Math.abs(axes[k + 2]) * hz;
      if (middle + reach < axes[k + 3] || middle - reach > axes[k + 4]) continue visit;
    }
    const first = nodes[2 * node], count = nodes[2 * node + 1];
    if (count === 0) {
      stack[top++] = first + 1;
      stack[top++] = first;
    }
    for (let slot = first; slot < first + count; slot++) {
      if (isApart(corners, 9 * slot, p, axisCount)) continue;
      load(corners, slot);
      if (stop(bvh.order[slot])) return bvh.order[slot];
    }
  }
  return -1;
}

function searchAlong(bvh: Bvh, p: Vec3, q: Vec3, stop: (t: number) => boolean): number {
  const [x, y, z] = sub(q, p);
  setAxis(0, [0, z, -y], p, q, q);
  setAxis(1, [-z, 0, x], p, q, q);
  setAxis(2, [y, -x, 0], p, q, q);
  return search(bvh, p, q, q, 3, stop);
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
  const n = areaNormal(p, q, r);
  setAxis(0, n, p, q, r);
  setAxis(1, cross(n, sub(q, p)), p, q, r);
  setAxis(2, cross(n, sub(r, q)), p, q, r);
  setAxis(3, cross(n, sub(p, r)), p, q, r);
  return search(bvh, p, q, r, 4, () => trianglesCross(p, q, r, a, b, c));
}

/** Whether there is a `crossedTriangle`. On a BVH that is asked often, it is several times faster. */
export function crossesTarget(bvh: Bvh, p: Vec3, q: Vec3, r: Vec3): boolean {
  const packed = PackedBvh.of(bvh);
  for (let k = packed.near(p, q, r) - 1; k >= 0; k--) {
    load(bvh.corners, packed.slots[k]);
    if (trianglesCross(p, q, r, a, b, c)) return true;
  }
  return false;
}

/** How often the closed surface winds round a point: 1 inside, 0 outside or on it, more where parts overlap. */
export function windingNumber(bvh: Bvh, p: Vec3): number {
  const low = pointAt(bvh.boxes, 0), high = pointAt(bvh.boxes, 1);
  if (!p.every((x, k) => x >= low[k] && x <= high[k])) return 0;
  // A ray that grazes an edge would count it twice, so another direction is tried.
  for (let turn = 1;; turn++) {
    const q = addScaled(p, [Math.cos(turn), Math.sin(turn), Math.sin(2.3 * turn)], 2 * distance(low, high));
    let winding = 0, onSurface = false;
    const stoppedAt = searchAlong(bvh, p, q, () => {
      if (!segmentMeetsTriangle(p, q, a, b, c)) return false;
      const height = side(a, b, c, p);
      onSurface = height === 0 && segmentMeetsTriangle(p, p, a, b, c);
      winding -= Math.sign(height);
      return height === 0 || side(p, q, a, b) === 0 || side(p, q, b, c) === 0 || side(p, q, c, a) === 0;
    });
    if (onSurface) return 0;
    if (stoppedAt < 0) return winding;
  }
}
