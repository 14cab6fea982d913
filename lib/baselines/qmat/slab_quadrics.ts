/** Q-MAT's error: a plane that touches the ball mᵥ with normal n adds ((n, 1)·(m − mᵥ))² to the cost of a ball m. */
import { edgeBetween, graphOf } from "../../geometry/graph.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { addScaled, cross, dot, norm, perpendicular, scale, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { type Ball, ballsOf, centreOf, slabPlane } from "../../geometry/slab.ts";

/** A quadric mᵀAm − 2b·m + c: the upper triangle of A by rows, then b, then c. */
export const QUADRIC_SIZE = 15;
/** The weight of a boundary edge's plane against a slab's, before its stability is counted. */
const BOUNDARY_WEIGHT = 0.1;
/** A pivot below this share of the trace makes the system singular. */
const SINGULAR = 1e-7;

/** τ = max(0, d − |r₁ − r₂|)/d: 0 for a spike, one ball inside the other, and 1 for balls of one size. */
export function stability(length: number, growth: number): number {
  return length > Math.abs(growth) ? 1 - Math.abs(growth) / length : 0;
}

/** Adds weight·(n·m − offset)² to quadric v. */
export function addSquare(
  quadrics: Float64Array,
  v: number,
  n: readonly number[],
  offset: number,
  weight: number,
): void {
  let at = QUADRIC_SIZE * v;
  for (let i = 0; i < 4; i++) for (let j = i; j < 4; j++) quadrics[at++] += weight * n[i] * n[j];
  for (let i = 0; i < 4; i++) quadrics[at++] += weight * n[i] * offset;
  quadrics[at] += weight * offset * offset;
}

function addPlane(quadrics: Float64Array, v: number, ball: Ball, normal: Vec3, weight: number): void {
  addSquare(quadrics, v, [normal[0], normal[1], normal[2], 1], dot(normal, centreOf(ball)) + ball[3], weight);
}

/** The planes that touch a cone on its free sides: opposite the slab that it bounds, or all round if there is none. */
function addCone(quadrics: Float64Array, edge: number[], [a, b, opposite]: Ball[]): void {
  const axis = sub(centreOf(b), centreOf(a)), length = norm(axis), tau = stability(length, b[3] - a[3]);
  if (tau === 0) return;
  const u = scale(axis, 1 / length), sine = (b[3] - a[3]) / length, cosine = Math.sqrt(1 - sine * sine);
  const w = opposite ? unit(cross(u, cross(u, sub(centreOf(opposite), centreOf(a))))) : perpendicular(u);
  for (const side of opposite ? [w] : [w, scale(w, -1), cross(u, w), cross(w, u)]) {
    const normal = addScaled(scale(side, cosine), u, -sine);
    for (const v of edge) addPlane(quadrics, v, a, normal, opposite ? BOUNDARY_WEIGHT * tau * tau : 1);
  }
}

export function slabQuadrics({ positions, radii, edges, faces }: MedialMesh): Float64Array {
  const quadrics = new Float64Array(QUADRIC_SIZE * radii.length), graph = graphOf(radii.length, edges);
  const faceCounts = new Uint32Array(edges.length / 2), opposites = new Uint32Array(edges.length / 2);
  for (let h = 0; h < faces.length; h += 3) {
    const face = [faces[h], faces[h + 1], faces[h + 2]], [a, b, c] = ballsOf(positions, radii, face);
    for (let k = 0; k < 3; k++) {
      const edge = edgeBetween(graph, face[k], face[(k + 1) % 3]);
      faceCounts[edge]++;
      opposites[edge] = face[(k + 2) % 3];
    }
    const plane = slabPlane(a, b, c);
    if (!plane) continue;
    for (const side of [plane.cosine, -plane.cosine]) {
      const normal = sub(scale(plane.normal, side), plane.slope);
      for (const v of face) addPlane(quadrics, v, a, normal, 1);
    }
  }
  faceCounts.forEach((count, e) => {
    if (count > 1) return;
    const edge = [edges[2 * e], edges[2 * e + 1]];
    addCone(quadrics, edge, ballsOf(positions, radii, count === 1 ? [...edge, opposites[e]] : edge));
  });
  return quadrics;
}

export function quadricError(q: Float64Array, m: Float64Array): number {
  const x = m[0], y = m[1], z = m[2], r = m[3];
  return x * (q[0] * x + 2 * (q[1] * y + q[2] * z + q[3] * r - q[10])) +
    y * (q[4] * y + 2 * (q[5] * z + q[6] * r - q[11])) +
    z * (q[7] * z + 2 * (q[8] * r - q[12])) + r * (q[9] * r - 2 * q[13]) + q[14];
}

/** Solves Am = b into `m` by LDLᵀ, unrolled since every edge needs it many times. Tells whether A is regular. */
export function minimiseQuadric(q: Float64Array, m: Float64Array): boolean {
  const least = SINGULAR * (q[0] + q[4] + q[7] + q[9]);
  const d0 = q[0], l10 = q[1] / d0, l20 = q[2] / d0, l30 = q[3] / d0;
  const d1 = q[4] - l10 * q[1], l21 = (q[5] - l20 * q[1]) / d1, l31 = (q[6] - l30 * q[1]) / d1;
  const d2 = q[7] - l20 * q[2] - l21 * l21 * d1, l32 = (q[8] - l30 * q[2] - l31 * l21 * d1) / d2;
  const d3 = q[9] - l30 * q[3] - l31 * l31 * d1 - l32 * l32 * d2;
  if (!(d0 > least && d1 > least && d2 > least && d3 > least)) return false;
  const y0 = q[10], y1 = q[11] - l10 * y0, y2 = q[12] - l20 * y0 - l21 * y1;
  m[3] = (q[13] - l30 * y0 - l31 * y1 - l32 * y2) / d3;
  m[2] = y2 / d2 - l32 * m[3];
  m[1] = y1 / d1 - l21 * m[2] - l31 * m[3];
  m[0] = y0 / d0 - l10 * m[1] - l20 * m[2] - l30 * m[3];
  return true;
}
