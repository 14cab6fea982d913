/** Shapes with skeletons to bend, for the tests of posing. */
import { Complex } from "../../geometry/complex.ts";
import type { MedialMesh, Simplex } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { aboutAxis, turned } from "../../geometry/quaternion.ts";
import { box, mapped, subdivided } from "../../geometry/test_shapes.ts";
import { add, pointAt, sub, type Vec3 } from "../../geometry/vector.ts";

export function skeletonOf(points: Vec3[], joins: Simplex[], radius = 1): MedialMesh {
  const balls = { positions: Float64Array.from(points.flat()), radii: new Float64Array(points.length).fill(radius) };
  return new Complex([...points.map((_, v) => [v]), ...joins]).toMesh(balls);
}

/** A tube of radius 1 from x = −9 to 9 with round ends, and a skeleton with a joint at x = 0. */
export function arm(): { mesh: Mesh; skeleton: MedialMesh } {
  const mesh = mapped(subdivided(box(2, 2, 2), 4), ([x, y, z]) => {
    const along = Math.abs(x) < 1 ? 0 : 0.9 * (1 - Math.max(y * y, z * z)), across = Math.hypot(y, z, along) || 1;
    return [8 * x + Math.sign(x) * along / across, y / across, z / across];
  });
  return { mesh, skeleton: skeletonOf([[-8, 0, 0], [0, 0, 0], [8, 0, 0]], [[0, 1], [1, 2]]) };
}

/** The points with some of them, or all, turned about a line. */
export function turnedAbout(positions: Float64Array, pivot: Vec3, axis: Vec3, degrees: number, moving?: number[]) {
  const moved = positions.slice(), turn = aboutAxis(axis, degrees * Math.PI / 180);
  for (const v of moving ?? Array(positions.length / 3).keys()) {
    moved.set(add(pivot, turned(turn, sub(pointAt(positions, v), pivot))), 3 * v);
  }
  return moved;
}

export const greatestGap = (a: Float64Array, b: Float64Array) =>
  a.reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0);
