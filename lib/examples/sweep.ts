/** Closed meshes swept from rings of points, with few triangles. */
import type { Mesh } from "../geometry/mesh.ts";
import { addScaled, cross, type Vec3 } from "../geometry/vector.ts";

/** `count` points round `centre`, counter-clockwise seen from where `along` points. `across` is at a right angle to it. */
export function circle(centre: Vec3, along: Vec3, across: Vec3, radius: number, count: number): Vec3[] {
  const third = cross(along, across);
  return Array.from({ length: count }, (_, k) => {
    const angle = 2 * Math.PI * k / count;
    return addScaled(addScaled(centre, across, radius * Math.cos(angle)), third, radius * Math.sin(angle));
  });
}

/** Joins each ring to the next. With `ends` the first and last close on those two points; without, on each other. */
export function sweep(rings: readonly Vec3[][], ends?: [Vec3, Vec3]): Mesh {
  const count = rings[0].length, last = rings.length - 1, triangles: number[] = [];
  const at = (ring: number, k: number): number => ring % rings.length * count + k % count;
  for (let k = 0; k < count; k++) {
    for (let i = 0; i < (ends ? last : rings.length); i++) {
      triangles.push(at(i, k), at(i, k + 1), at(i + 1, k + 1), at(i, k), at(i + 1, k + 1), at(i + 1, k));
    }
    const tip = rings.length * count;
    if (ends) triangles.push(tip, at(0, k + 1), at(0, k), tip + 1, at(last, k), at(last, k + 1));
  }
  return {
    positions: Float64Array.from([...rings.flat(), ...ends ?? []].flat()),
    triangles: Uint32Array.from(triangles),
  };
}
