/** Floating-point queries on a BVH: rays, closest points and boxes. */
import { heedStop } from "../../base/stop.ts";
import type { Vec3 } from "../vector.ts";
import { type Bvh, MAX_DEPTH } from "./bvh.ts";
import { PackedBvh } from "./packed_bvh.ts";

const stack = new Int32Array(MAX_DEPTH + 1);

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
  return PackedBvh.of(bvh).distance(x, y, z, limit, closest);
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
