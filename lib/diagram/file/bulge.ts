/** How far a smooth surface through a mesh's vertices stands off the middle of an edge. */
import { cross, distance, dot, lerp, sub, unit, type Vec3 } from "../../geometry/vector.ts";

interface Bulge {
  /** Along the normal. */
  height: number;
  /** How far the neighbours are from the fitted surface: what the height may be wrong by. */
  misfit: number;
}

/** Draws the fit towards a plane where the neighbours leave it open. */
const RIDGE = 0.003;

const sums = new Float64Array(25), row = new Float64Array(5);

/**
 * Fits the quadric w = k₀v + k₁uv + k₂(v² + w²) + k₃(1 − u² − w²) to the neighbours by weighted least squares, in the
 * frame in which the edge runs from u = −1 to 1 and w is along the normal. The height is k₃.
 */
export function bulgeOf(a: Vec3, b: Vec3, normal: Vec3, neighbours: readonly Vec3[]): Bulge {
  const middle = lerp(a, b, 0.5), half = distance(a, b) / 2, x = unit(sub(b, a)), y = cross(normal, x);
  let total = RIDGE;
  sums.fill(0);
  for (const p of neighbours) {
    const offset = sub(p, middle), u = dot(offset, x) / half, v = dot(offset, y) / half, w = dot(offset, normal) / half;
    // A neighbour far off the plane is probably round a corner.
    const far = 0.5 + u * u + v * v + 4 * w * w, weight = 1 / (far * far * far);
    row[0] = v;
    row[1] = u * v;
    row[2] = v * v + w * w;
    row[3] = 1 - u * u - w * w;
    row[4] = w;
    for (let i = 0; i < 5; i++) for (let j = i; j < 5; j++) sums[5 * i + j] += weight * row[i] * row[j];
    total += weight;
  }
  // Elimination leaves k₃ in the fourth row, and the sum of squared residuals in the fifth.
  for (let i = 0; i < 4; i++) {
    sums[6 * i] += RIDGE * total;
    for (let j = i + 1; j < 5; j++) {
      for (let k = j; k < 5; k++) sums[5 * j + k] -= sums[5 * i + j] / sums[6 * i] * sums[5 * i + k];
    }
  }
  return { height: half * sums[19] / sums[18], misfit: half * Math.sqrt(Math.abs(sums[24]) / total) };
}
