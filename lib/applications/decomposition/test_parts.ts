/** A chair of boxes with a skeleton written out, for the tests of decomposition and generation. */
import { Complex } from "../../geometry/complex.ts";
import { simplexOf } from "../../geometry/medial_mesh.ts";
import { box, mapped, subdivided } from "../../geometry/test_shapes.ts";
import { unionOf } from "../../geometry/union/manifold.ts";
import { add, type Vec3 } from "../../geometry/vector.ts";

export function skeletonOf(points: Vec3[], cells: number[][], radius = 0.1) {
  const balls = { positions: Float64Array.from(points.flat()), radii: new Float64Array(points.length).fill(radius) };
  return new Complex([...points.map((_, v) => [v]), ...cells.map((cell) => simplexOf(...cell))]).toMesh(balls);
}

const CORNERS = [[-0.8, -0.8], [0.8, -0.8], [0.8, 0.8], [-0.8, 0.8]];

/** The seat lies about y = 0, over four legs; two posts carry a rail. */
export async function chair() {
  const block = (centre: Vec3, ...sides: Vec3) => mapped(box(...sides), (p) => add(p, centre));
  return subdivided(
    await unionOf([
      box(2, 0.3, 2),
      ...CORNERS.map(([x, z]) => block([x, -0.85, z], 0.2, 1.6, 0.2)),
      ...CORNERS.slice(0, 2).map(([x, z]) => block([x, 0.7, z], 0.2, 1.3, 0.2)),
      block([0, 1.5, -0.8], 1.9, 0.6, 0.24),
    ]),
  );
}

export const CHAIR_SKELETON = skeletonOf(
  [
    ...[0, -1.55].flatMap((y) => CORNERS.map(([x, z]): Vec3 => [x, y, z])),
    ...[1.35, 1.65].flatMap((y) => CORNERS.slice(0, 2).map(([x, z]): Vec3 => [x, y, z])),
  ],
  [[0, 1, 2], [0, 2, 3], [0, 4], [1, 5], [2, 6], [3, 7], [0, 8], [1, 9], [8, 9, 10], [9, 10, 11]],
);
