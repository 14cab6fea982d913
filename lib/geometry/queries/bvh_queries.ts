/** Floating-point queries on a BVH: rays, closest points and boxes. They allocate nothing. */
import { heedStop } from "../../base/stop.ts";
import type { Vec3 } from "../vector.ts";
import { type Bvh, MAX_DEPTH } from "./bvh.ts";
import { closestOnTriangle, newFoot } from "./closest_point.ts";

const stack = new Int32Array(MAX_DEPTH + 1), stackKeys = new Float64Array(MAX_DEPTH + 1), foot = newFoot();

/** Triangles are widened by this share, so that no ray slips between two of them. */
const OVERLAP = 1e-9;

/** The least t in (0, limit) at which o + t·d meets the surface, or `limit`. */
export function castRay(
  { boxes, nodes, corners }: Bvh,
  ox: number,
  oy: number,
  oz: number,
  dx: number,
  dy: number,
  dz: number,
  limit: number,
): number {
  const ix = 1 / (dx || 1e-200), iy = 1 / (dy || 1e-200), iz = 1 / (dz || 1e-200);
  // Offsets, within a box, of the planes by which the ray enters and leaves.
  const inX = ix < 0 ? 3 : 0, inY = iy < 0 ? 4 : 1, inZ = iz < 0 ? 5 : 2;
  const outX = 3 - inX, outY = 5 - inY, outZ = 7 - inZ;
  let top = 0, node = 0;
  for (;;) {
    const first = nodes[2 * node], count = nodes[2 * node + 1];
    if (count === 0) {
      let nearest = -1, nearestEntry = 0;
      for (let child = first; child < first + 2; child++) {
        const at = 6 * child;
        let entry = (boxes[at + inX] - ox) * ix, exit = (boxes[at + outX] - ox) * ix, t: number;
        if ((t = (boxes[at + inY] - oy) * iy) > entry) entry = t;
        if ((t = (boxes[at + outY] - oy) * iy) < exit) exit = t;
        if ((t = (boxes[at + inZ] - oz) * iz) > entry) entry = t;
        if ((t = (boxes[at + outZ] - oz) * iz) < exit) exit = t;
        if (entry > exit || exit < 0 || entry > limit) continue;
        if (nearest < 0) {
          nearest = child;
          nearestEntry = entry;
        } else if (entry < nearestEntry) {
          stackKeys[top] = nearestEntry;
          stack[top++] = nearest;
          nearest = child;
        } else {
          stackKeys[top] = entry;
          stack[top++] = child;
        }
      }
      if (nearest >= 0) {
        node = nearest;
        continue;
      }
    }
    // Möller–Trumbore.
    for (let at = 9 * first, end = at + 9 * count; at < end; at += 9) {
      const ax = corners[at], ay = corners[at + 1], az = corners[at + 2];
      const ux = corners[at + 3] - ax, uy = corners[at + 4] - ay, uz = corners[at + 5] - az;
      const vx = corners[at + 6] - ax, vy = corners[at + 7] - ay, vz = corners[at + 8] - az;
      const px = dy * vz - dz * vy, py = dz * vx - dx * vz, pz = dx * vy - dy * vx;
      const inverse = 1 / (ux * px + uy * py + uz * pz), sx = ox - ax, sy = oy - ay, sz = oz - az;
      const u = (sx * px + sy * py + sz * pz) * inverse;
      if (!(u >= -OVERLAP && u <= 1 + OVERLAP)) continue;
      const qx = sy * uz - sz * uy, qy = sz * ux - sx * uz, qz = sx * uy - sy * ux;
      const v = (dx * qx + dy * qy + dz * qz) * inverse;
      if (v < -OVERLAP || u + v > 1 + OVERLAP) continue;
      const t = (vx * qx + vy * qy + vz * qz) * inverse;
      if (t > 0 && t < limit) limit = t;
    }
    do {
      if (top === 0) return limit;
      node = stack[--top];
    } while (stackKeys[top] > limit);
  }
}

function squaredDistanceToBox(boxes: Float64Array, at: number, x: number, y: number, z: number): number {
  const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 3] ? x - boxes[at + 3] : 0;
  const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 4] ? y - boxes[at + 4] : 0;
  const dz = z < boxes[at + 2] ? boxes[at + 2] - z : z > boxes[at + 5] ? z - boxes[at + 5] : 0;
  return dx * dx + dy * dy + dz * dz;
}

/** The distance from a point to the surface, or `limit` if that is less. `closest`, if given, receives x, y, z and the triangle's index. */
export function distanceToSurface(
  bvh: Bvh,
  x: number,
  y: number,
  z: number,
  closest?: Float64Array,
  limit: number = Infinity,
): number {
  heedStop();
  const { boxes, nodes, corners } = bvh;
  let best = limit * limit, top = 1;
  stack[0] = stackKeys[0] = 0;
  while (top > 0) {
    const node = stack[--top], first = nodes[2 * node], count = nodes[2 * node + 1];
    if (stackKeys[top] >= best) continue;
    if (count === 0) {
      const left = squaredDistanceToBox(boxes, 6 * first, x, y, z);
      const right = squaredDistanceToBox(boxes, 6 * first + 6, x, y, z);
      stackKeys[top] = left < right ? right : left;
      stack[top++] = left < right ? first + 1 : first;
      stackKeys[top] = left < right ? left : right;
      stack[top++] = left < right ? first : first + 1;
    }
    for (let slot = first; slot < first + count; slot++) {
      closestOnTriangle(corners, 9 * slot, x, y, z, foot);
      const dx = foot[0] - x, dy = foot[1] - y, dz = foot[2] - z, squared = dx * dx + dy * dy + dz * dz;
      if (squared >= best) continue;
      best = squared;
      if (!closest) continue;
      for (let k = 0; k < 3; k++) closest[k] = foot[k];
      closest[3] = bvh.order[slot];
    }
  }
  return best === limit * limit ? limit : Math.sqrt(best);
}

/** The triangles of every leaf whose box meets the given one: all that meet it, and a few more. */
export function trianglesNearBox({ boxes, nodes, order }: Bvh, min: Vec3, max: Vec3): number[] {
  const found: number[] = [];
  let top = 1;
  stack[0] = 0;
  while (top > 0) {
    const node = stack[--top], at = 6 * node, first = nodes[2 * node], count = nodes[2 * node + 1];
    if (boxes[at] > max[0] || boxes[at + 1] > max[1] || boxes[at + 2] > max[2]) continue;
    if (boxes[at + 3] < min[0] || boxes[at + 4] < min[1] || boxes[at + 5] < min[2]) continue;
    if (count === 0) {
      stack[top++] = first + 1;
      stack[top++] = first;
    }
    for (let slot = first; slot < first + count; slot++) found.push(order[slot]);
  }
  return found;
}

/** Which side of the line from a to b the origin is on. A tie goes to one side, whichever way the line is walked. */
function sideOfOrigin(ay: number, az: number, by: number, bz: number): number {
  return ay * bz - az * by || az - bz || by - ay;
}

/** How often a closed surface winds round a point. It is quicker than `windingNumber`, and sure only off the surface. */
export function roughWinding({ boxes, nodes, corners }: Bvh, x: number, y: number, z: number): number {
  let winding = 0, top = 1;
  stack[0] = 0;
  // The ray runs along +x.
  while (top > 0) {
    const node = stack[--top], box = 6 * node;
    if (boxes[box + 3] < x || boxes[box + 1] > y || boxes[box + 4] < y || boxes[box + 2] > z || boxes[box + 5] < z) {
      continue;
    }
    const first = nodes[2 * node], count = nodes[2 * node + 1];
    if (count === 0) {
      stack[top++] = first;
      stack[top++] = first + 1;
    }
    for (let at = 9 * first; at < 9 * (first + count); at += 9) {
      const ay = corners[at + 1] - y, by = corners[at + 4] - y, cy = corners[at + 7] - y;
      const az = corners[at + 2] - z, bz = corners[at + 5] - z, cz = corners[at + 8] - z;
      const turn = Math.sign(sideOfOrigin(ay, az, by, bz));
      if (turn * sideOfOrigin(by, bz, cy, cz) <= 0 || turn * sideOfOrigin(cy, cz, ay, az) <= 0) continue;
      const ahead = (corners[at] - x) * (by * cz - bz * cy) + (corners[at + 3] - x) * (cy * az - cz * ay) +
        (corners[at + 6] - x) * (ay * bz - az * by);
      if (turn * ahead > 0) winding += turn;
    }
  }
  return winding;
}

export const encloses = (bvh: Bvh, x: number, y: number, z: number): boolean => roughWinding(bvh, x, y, z) > 0;
