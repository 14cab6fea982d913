/** The rotation nearest to a matrix, by iteration from the last one (Müller et al. 2016). It is never a reflection. */

const MOST_STEPS = 12, LEAST_ANGLE = 0.01;

function setMatrix(r: Float64Array, x: number, y: number, z: number, w: number): void {
  r[0] = 1 - 2 * (y * y + z * z);
  r[1] = 2 * (x * y - z * w);
  r[2] = 2 * (x * z + y * w);
  r[3] = 2 * (x * y + z * w);
  r[4] = 1 - 2 * (x * x + z * z);
  r[5] = 2 * (y * z - x * w);
  r[6] = 2 * (x * z - y * w);
  r[7] = 2 * (y * z + x * w);
  r[8] = 1 - 2 * (x * x + y * y);
}

/** x, y, z, w of `count` quaternions that turn nothing. */
export const unturned = (count: number): Float64Array => new Float64Array(4 * count).map((_, i) => +(i % 4 === 3));

/** Turns quaternion `i` so that its matrix R maximises tr(RᵀA), and writes R to `r`. Matrices are stored by rows. */
export function turnTowards(a: Float64Array, quaternions: Float64Array, i: number, r: Float64Array): void {
  let x = quaternions[4 * i], y = quaternions[4 * i + 1], z = quaternions[4 * i + 2], w = quaternions[4 * i + 3];
  setMatrix(r, x, y, z, w);
  for (let step = 0; step < MOST_STEPS; step++) {
    // The torque is Σ r_k × a_k over the columns.
    let tx = 0, ty = 0, tz = 0, trace = 0;
    for (let k = 0; k < 3; k++) {
      tx += r[3 + k] * a[6 + k] - r[6 + k] * a[3 + k];
      ty += r[6 + k] * a[k] - r[k] * a[6 + k];
      tz += r[k] * a[3 + k] - r[3 + k] * a[k];
      trace += r[k] * a[k] + r[3 + k] * a[3 + k] + r[6 + k] * a[6 + k];
    }
    const torque = Math.sqrt(tx * tx + ty * ty + tz * tz), half = 0.5 / (Math.max(trace, torque) || 1);
    const u = half * tx, v = half * ty, s = half * tz;
    const nx = x + u * w + v * z - s * y, ny = y + v * w + s * x - u * z, nz = z + s * w + u * y - v * x;
    const nw = w - u * x - v * y - s * z, inverse = 1 / Math.sqrt(nx * nx + ny * ny + nz * nz + nw * nw);
    setMatrix(r, x = nx * inverse, y = ny * inverse, z = nz * inverse, w = nw * inverse);
    if (2 * half * torque < LEAST_ANGLE) break;
  }
  quaternions[4 * i] = x;
  quaternions[4 * i + 1] = y;
  quaternions[4 * i + 2] = z;
  quaternions[4 * i + 3] = w;
}
