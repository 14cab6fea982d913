import { convexHull } from "../geometry/convex_hull.ts";
import { type Mesh, nextHalfedge, previousHalfedge } from "../geometry/mesh.ts";
import { addScaled, cross, dot, norm, pointAt, scale, sub, unit, type Vec3 } from "../geometry/vector.ts";

/** Keeps a vertex from sliding along a flat or a crease. */
const DAMPING = 1e-3;
/** A sharp tip would move without bound. */
const LONGEST = 3;

/** The corners of a tetrahedron on the unit sphere, parallel to nothing likely. */
export const TETRAHEDRON: Vec3[] = [
  [0.93, 0.31, 0.2],
  [-0.58, 0.79, -0.19],
  [-0.36, -0.52, 0.77],
  [0.01, -0.58, -0.81],
];

/** A convex solid that holds the points, and reaches at most `margin` past them. */
export const hullAbout = (points: Vec3[], margin: number): Mesh =>
  convexHull(points.flatMap((p) => TETRAHEDRON.map((direction) => addScaled(p, direction, margin))));

/** For each vertex, the move that lifts all its triangles by about 1: least squares, weighted by their angles. */
export function offsetDirections({ positions, triangles }: Mesh): Float64Array {
  // Σ w·n·nᵀ and Σ w·n.
  const matrices = new Float64Array(3 * positions.length), directions = new Float64Array(positions.length);
  triangles.forEach((v, h) => {
    const p = pointAt(positions, v), along = sub(pointAt(positions, triangles[nextHalfedge(h)]), p);
    const back = sub(pointAt(positions, triangles[previousHalfedge(h)]), p), product = cross(along, back);
    const angle = Math.atan2(norm(product), dot(along, back)), n = unit(product);
    for (let i = 0; i < 3; i++) {
      directions[3 * v + i] += angle * n[i];
      for (let j = 0; j < 3; j++) matrices[9 * v + 3 * i + j] += angle * (n[i] * n[j] + (i === j ? DAMPING : 0));
    }
  });
  for (let v = 0; v < positions.length / 3; v++) {
    const a = pointAt(matrices, 3 * v), b = pointAt(matrices, 3 * v + 1), c = pointAt(matrices, 3 * v + 2);
    const [x, y, z] = pointAt(directions, v), determinant = dot(a, cross(b, c));
    const adjugate = addScaled(addScaled(scale(cross(b, c), x), cross(c, a), y), cross(a, b), z);
    const move: Vec3 = determinant > 0 ? scale(adjugate, 1 / determinant) : [0, 0, 0];
    directions.set(scale(move, Math.min(1, LONGEST / norm(move))), 3 * v);
  }
  return directions;
}
