/** The generalized winding number: 1 inside a closed surface, 0 outside, and a smooth blend across its holes. */
import type { Bvh } from "../../geometry/queries/bvh.ts";
import {
  add,
  addScaled,
  areaNormal,
  distance,
  length3,
  norm,
  pointAt,
  scale,
  type Vec3,
} from "../../geometry/vector.ts";

/** A node counts as one dipole from this many of its radii away. */
const FAR = 2;
/** x, y, z of a node's centroid, x, y, z of its vector area, its area, and its radius about the centroid. */
const STRIDE = 8;

function dipolesOf({ boxes, nodes, corners }: Bvh): Float64Array {
  const dipoles = new Float64Array(STRIDE * nodes.length / 2);
  // Children follow their parents.
  for (let node = nodes.length / 2 - 1; node >= 0; node--) {
    const first = nodes[2 * node], count = nodes[2 * node + 1];
    let moment: Vec3 = [0, 0, 0], normal: Vec3 = [0, 0, 0], area = 0;
    const include = (centroid: Vec3, vectorArea: Vec3, weight: number): void => {
      moment = addScaled(moment, centroid, weight);
      normal = add(normal, vectorArea);
      area += weight;
    };
    for (let slot = first; slot < first + count; slot++) {
      const [a, b, c] = [0, 1, 2].map((k) => pointAt(corners, 3 * slot + k)), n = scale(areaNormal(a, b, c), 0.5);
      include(scale(add(a, add(b, c)), 1 / 3), n, norm(n));
    }
    for (let child = first; count === 0 && child < first + 2; child++) {
      const dipole = dipoles.subarray(STRIDE * child);
      include(pointAt(dipole, 0), pointAt(dipole, 1), dipole[6]);
    }
    const low = pointAt(boxes, 2 * node), high = pointAt(boxes, 2 * node + 1);
    const centroid = area > 0 ? scale(moment, 1 / area) : low;
    const corner = centroid.map((x, k) => x - low[k] > high[k] - x ? low[k] : high[k]) as Vec3;
    dipoles.set([...centroid, ...normal, area, distance(centroid, corner)], STRIDE * node);
  }
  return dipoles;
}

/** tan(Ω/2) = a·(b×c) / (|a||b||c| + (a·b)|c| + (b·c)|a| + (c·a)|b|), the corners taken from the point. */
function solidAngle(corners: Float64Array, at: number, x: number, y: number, z: number): number {
  const ax = corners[at] - x, ay = corners[at + 1] - y, az = corners[at + 2] - z, a = length3(ax, ay, az);
  const bx = corners[at + 3] - x, by = corners[at + 4] - y, bz = corners[at + 5] - z, b = length3(bx, by, bz);
  const cx = corners[at + 6] - x, cy = corners[at + 7] - y, cz = corners[at + 8] - z, c = length3(cx, cy, cz);
  return 2 * Math.atan2(
    ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx),
    a * b * c + (ax * bx + ay * by + az * bz) * c + (bx * cx + by * cy + bz * cz) * a +
      (cx * ax + cy * ay + cz * az) * b,
  );
}

/** The solid angle of the surface over 4π, good to a few hundredths: exact nearby, by dipoles farther off. */
export function windingField(bvh: Bvh): (x: number, y: number, z: number) => number {
  const { nodes, corners } = bvh, dipoles = dipolesOf(bvh);
  const angleOf = (node: number, x: number, y: number, z: number): number => {
    const at = STRIDE * node, dx = dipoles[at] - x, dy = dipoles[at + 1] - y, dz = dipoles[at + 2] - z;
    const r = length3(dx, dy, dz), first = nodes[2 * node], count = nodes[2 * node + 1];
    if (r > FAR * dipoles[at + 7]) {
      return (dx * dipoles[at + 3] + dy * dipoles[at + 4] + dz * dipoles[at + 5]) / (r * r * r);
    }
    if (count === 0) return angleOf(first, x, y, z) + angleOf(first + 1, x, y, z);
    let angle = 0;
    for (let slot = first; slot < first + count; slot++) angle += solidAngle(corners, 9 * slot, x, y, z);
    return angle;
  };
  return (x, y, z): number => angleOf(0, x, y, z) / (4 * Math.PI);
}
