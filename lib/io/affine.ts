import type { Mesh } from "../geometry/mesh.ts";
import { cross, dot, pointAt, type Vec3 } from "../geometry/vector.ts";
import { turned } from "../repair/draft.ts";

/** The images of the three axes, then of the origin. This is 3MF's order, and glTF's without its fourth row. */
export type Affine = readonly number[];

export const IDENTITY: Affine = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0];

/** `w` is 1 for a point and 0 for a direction. */
export function transformed(m: Affine, [x, y, z]: readonly number[], w: number = 1): Vec3 {
  return [
    m[0] * x + m[3] * y + m[6] * z + m[9] * w,
    m[1] * x + m[4] * y + m[7] * z + m[10] * w,
    m[2] * x + m[5] * y + m[8] * z + m[11] * w,
  ];
}

/** `inner` first. */
export function composed(outer: Affine, inner: Affine): Affine {
  return [0, 1, 2, 3].flatMap((k) => transformed(outer, pointAt(inner, k), +(k === 3)));
}

/** Whether it leaves no triangle any area, as a scale of zero does. */
export const collapses = (m: Affine): boolean =>
  [0, 1, 2].every((k) => cross(pointAt(m, k), pointAt(m, (k + 1) % 3)).every((x) => x === 0));

export const mirrors = (m: Affine): boolean => dot(pointAt(m, 0), cross(pointAt(m, 1), pointAt(m, 2))) < 0;

/** The image of a mesh, which still faces outward after a mirroring. */
export function transformedMesh(m: Affine, { positions, triangles }: Mesh): Mesh {
  const mesh = { positions: new Float64Array(positions.length), triangles };
  for (let v = 0; v < positions.length / 3; v++) mesh.positions.set(transformed(m, pointAt(positions, v)), 3 * v);
  return mirrors(m) ? turned(mesh) : mesh;
}
