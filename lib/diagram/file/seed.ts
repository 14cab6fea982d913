/** The mesh from which a subdivided primitive starts, and the feet of the rays that are added to it. */
import {
  add,
  addScaled,
  areaNormal,
  cross,
  distance,
  dot,
  lerp,
  perpendicular,
  scale,
  sub,
  unit,
  type Vec3,
} from "../../geometry/vector.ts";
import { clamp } from "./coder.ts";

export interface Seed {
  /** For each vertex, the corner of the element that it stands on, and its direction. */
  rays: { corner: number; direction: Vec3 }[];
  triangles: number[];
}

/** Those of a slab. */
export const MOST_SEED_VERTICES = 15;
/** Directions are tilted by about this, so that no two primitives have a ray or a plane in common. */
const TILT = 1e-4;

/** An octahedron, drawn out along the edge if there is one. */
function capsule(corners: Vec3[]): Seed {
  const last = corners.length - 1, z = unit(last ? sub(corners[1], corners[0]) : [0.31, 0.47, 0.83]);
  const x = perpendicular(z), y = cross(z, x), round = [x, y, scale(x, -1), scale(y, -1)], triangles: number[] = [];
  const rings = corners.flatMap((_, corner) => round.map((direction) => ({ corner, direction })));
  for (let k = 0; k < 4; k++) {
    const a = 2 + k, b = 2 + (k + 1) % 4;
    triangles.push(0, b, a, 1, a + 4 * last, b + 4 * last);
    if (last) triangles.push(a, b, b + 4, a, b + 4, a + 4);
  }
  return { rays: [{ corner: 0, direction: scale(z, -1) }, { corner: last, direction: z }, ...rings], triangles };
}

/** Each corner has a ray up, one down, and three in the face's plane: across either side, and between those. */
function slab(corners: Vec3[]): Seed {
  const z = unit(areaNormal(corners[0], corners[1], corners[2])), triangles = [0, 5, 10, 11, 6, 1];
  const along = corners.map((p, k) => unit(sub(corners[(k + 1) % 3], p)));
  const rays = along.flatMap((after, corner) => {
    const before = along[(corner + 2) % 3], first = cross(before, z), last = cross(after, z);
    // The first sum vanishes at a flat corner, and the second at a sharp one.
    const between = unit(add(sub(before, after), add(first, last)));
    return [z, scale(z, -1), first, between, last].map((direction) => ({ corner, direction }));
  });
  for (let v = 0; v < 15; v += 5) {
    const w = (v + 5) % 15;
    triangles.push(v, v + 2, v + 3, v, v + 3, v + 4, v, v + 4, w + 2, v, w + 2, w);
    triangles.push(v + 1, v + 3, v + 2, v + 1, v + 4, v + 3, v + 1, w + 2, v + 4, v + 1, w + 1, w + 2);
  }
  return { rays, triangles };
}

/** `index` is the primitive's place in its diagram. */
export function seedOf(corners: Vec3[], index: number): Seed {
  const { rays, triangles } = corners.length === 3 ? slab(corners) : capsule(corners);
  const tilted = rays.map(({ corner, direction }, v) => {
    const n = 16 * index + v + 1, tilt: Vec3 = [n * 0.8191725 % 1, n * 0.6710436 % 1, n * 0.5497005 % 1];
    return { corner, direction: unit(addScaled(direction, tilt, TILT)) };
  });
  return { rays: tilted, triangles };
}

function footOnSegment(a: Vec3, b: Vec3, p: Vec3): Vec3 {
  const side = sub(b, a);
  return lerp(a, b, clamp(dot(sub(p, a), side) / dot(side, side), 0, 1));
}

/** The closest point on an element. The format has its own, whose rounding must stay as it is. */
export function footOn(corners: Vec3[]): (p: Vec3) => Vec3 {
  const [a, b, c] = corners;
  if (!b) return () => a;
  if (!c) return (p) => footOnSegment(a, b, p);
  const z = unit(areaNormal(a, b, c)), outward = corners.map((p, k) => cross(sub(corners[(k + 1) % 3], p), z));
  return (p): Vec3 => {
    let nearest: Vec3 | undefined;
    for (let k = 0; k < 3; k++) {
      if (!(dot(sub(p, corners[k]), outward[k]) > 0)) continue;
      const foot = footOnSegment(corners[k], corners[(k + 1) % 3], p);
      if (!nearest || distance(p, foot) < distance(p, nearest)) nearest = foot;
    }
    return nearest ?? addScaled(p, z, -dot(sub(p, a), z));
  };
}
