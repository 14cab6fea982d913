/**
 * Generalized enveloping primitives with few radii, and their depth φ = r(d) − ‖x − cp(x)‖, which is minus the
 * paper's implicit function. Radii rₖ along directions dₖ are blended as 1/r(d)² = Σ wₖ(d)/rₖ², with
 * wₖ ∝ max(0, d·dₖ)². Equal radii give the standard primitive, and a vertex's primitive or an edge's section is convex.
 */
import { addScaled, cross, distance, dot, length3, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { CORNERS } from "./grid.ts";

export const VERTEX_RADII = 8, RING_RADII = 4, EDGE_RADII = 3 * RING_RADII;

/** For an edge, n runs along it, u points towards its reference, and w = n × u. */
type Frame = [n: Vec3, u: Vec3, w: Vec3];

export interface Envelope {
  /** Its one or two vertices of the graph. */
  element: readonly number[];
  corners: readonly Vec3[];
  radii: Float64Array;
  frame: Frame;
  /** φ at a point, or −∞ if it is plainly below −`reach`. */
  depth(x: number, y: number, z: number, reach: number): number;
}

/** Directions to the corners of a cube, scaled so that Σ max(0, q·dₖ)² = ‖q‖². */
const DIAGONALS = Float64Array.from(CORNERS.flat(), (side) => side - 0.5);

/** Its radii point to the corners of a cube. */
export function vertexEnvelope(element: readonly number[], corners: readonly Vec3[], radii: Float64Array): Envelope {
  const [[cx, cy, cz]] = corners, largest = Math.max(...radii);
  const depth = (x: number, y: number, z: number, reach: number): number => {
    const qx = x - cx, qy = y - cy, qz = z - cz, rho = length3(qx, qy, qz);
    if (rho > largest + reach) return -Infinity;
    // (ρ / r)²
    let sum = 0;
    for (let k = 0; k < VERTEX_RADII; k++) {
      const along = (qx * DIAGONALS[3 * k] + qy * DIAGONALS[3 * k + 1] + qz * DIAGONALS[3 * k + 2]) / radii[k];
      if (along > 0) sum += along * along;
    }
    return rho > 0 ? rho / Math.sqrt(sum) - rho : largest;
  };
  return { element, corners, radii, depth, frame: [[1, 0, 0], [0, 1, 0], [0, 0, 1]] };
}

/**
 * Three rings of radii along +u, −u, +w and −w. They are the control points of a quadratic Bézier curve along the edge,
 * so a section is four quarter ellipses. A cap's pole weighs its ring's radii equally.
 */
export function edgeEnvelope(
  element: readonly number[],
  corners: readonly Vec3[],
  radii: Float64Array,
  reference: Vec3,
): Envelope {
  const [a, b] = corners, length = distance(a, b), largest = Math.max(...radii);
  const n = unit(sub(b, a)), u = unit(addScaled(reference, n, -dot(reference, n))), w = cross(n, u);
  const ringAt = (t: number, k: number): number =>
    (1 - t) * ((1 - t) * radii[k] + 2 * t * radii[RING_RADII + k]) + t * t * radii[2 * RING_RADII + k];
  const depth = (x: number, y: number, z: number, reach: number): number => {
    const p: Vec3 = [x - a[0], y - a[1], z - a[2]], along = dot(p, n), foot = Math.min(Math.max(along, 0), length);
    const qn = along - foot, qu = dot(p, u), qw = dot(p, w), rho = length3(qn, qu, qw), t = foot / length;
    if (rho > largest + reach) return -Infinity;
    // (ρ / r)²
    let sum = (qu / ringAt(t, qu < 0 ? 1 : 0)) ** 2 + (qw / ringAt(t, qw < 0 ? 3 : 2)) ** 2;
    for (let k = 0; k < RING_RADII && qn !== 0; k++) sum += (qn / ringAt(t, k)) ** 2 / RING_RADII;
    return rho > 0 ? rho / Math.sqrt(sum) - rho : largest;
  };
  return { element, corners, radii, depth, frame: [n, u, w] };
}
