/** Closest points on a simplex whose corners stand in a row, `xyz[at] …`, written to `out` without allocating. */

/** x, y, z of a closest point, then its barycentric weights for the second and third corner. */
export type Foot = Float64Array;

export const newFoot = (): Foot => new Float64Array(5);

function place(xyz: Float64Array, at: number, s: number, t: number, out: Foot): void {
  for (let k = 0; k < 3; k++) {
    const a = xyz[at + k];
    out[k] = a + s * (xyz[at + 3 + k] - a) + t * (xyz[at + 6 + k] - a);
  }
  out[3] = s;
  out[4] = t;
}

export function closestOnSegment(xyz: Float64Array, x: number, y: number, z: number, out: Foot): void {
  const ux = xyz[3] - xyz[0], uy = xyz[4] - xyz[1], uz = xyz[5] - xyz[2];
  const along = ((x - xyz[0]) * ux + (y - xyz[1]) * uy + (z - xyz[2]) * uz) / (ux * ux + uy * uy + uz * uz);
  const s = along > 0 ? Math.min(along, 1) : 0;
  out[0] = xyz[0] + s * ux;
  out[1] = xyz[1] + s * uy;
  out[2] = xyz[2] + s * uz;
  out[3] = s;
  out[4] = 0;
}

/** Finds which of the triangle's seven Voronoi regions holds the point, from its products with the sides u and v. */
export function closestOnTriangle(xyz: Float64Array, at: number, x: number, y: number, z: number, out: Foot): void {
  const ax = xyz[at], ay = xyz[at + 1], az = xyz[at + 2];
  const ux = xyz[at + 3] - ax, uy = xyz[at + 4] - ay, uz = xyz[at + 5] - az;
  const vx = xyz[at + 6] - ax, vy = xyz[at + 7] - ay, vz = xyz[at + 8] - az;
  const uu = ux * ux + uy * uy + uz * uz, uv = ux * vx + uy * vy + uz * vz, vv = vx * vx + vy * vy + vz * vz;
  const pu = (x - ax) * ux + (y - ay) * uy + (z - az) * uz, pv = (x - ax) * vx + (y - ay) * vy + (z - az) * vz;
  // The projection into the plane is a + (s·u + t·v) / gram.
  let gram = uu * vv - uv * uv, s = vv * pu - uv * pv, t = uu * pv - uv * pu;
  if (gram < 1e-6 * uu * vv) {
    // On a sliver those differences cancel, and the same three come from its normal n = u × v.
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx, px = x - ax, py = y - ay, pz = z - az;
    gram = nx * nx + ny * ny + nz * nz;
    s = nx * (py * vz - pz * vy) + ny * (pz * vx - px * vz) + nz * (px * vy - py * vx);
    t = nx * (uy * pz - uz * py) + ny * (uz * px - ux * pz) + nz * (ux * py - uy * px);
    // Rounding alone gives a triangle that is a line its normal.
    if (gram < 1e-24 * uu * vv) gram = 0;
  }
  if (s > 0 && t > 0 && s + t < gram) return place(xyz, at, s / gram, t / gram, out);
  // Otherwise the nearest of the three sides wins; squared distances are compared less the common |p − a|².
  const onU = pu > 0 ? Math.min(pu / uu, 1) : 0, onV = pv > 0 ? Math.min(pv / vv, 1) : 0;
  const ww = uu + vv - 2 * uv, pw = pv - pu - uv + uu, onW = pw > 0 ? (pw < ww ? pw / ww : 1) : 0;
  const toU = onU * (onU * uu - 2 * pu), toV = onV * (onV * vv - 2 * pv);
  const toW = uu - 2 * pu + onW * (onW * ww - 2 * pw);
  if (toU <= toV && toU <= toW) place(xyz, at, onU, 0, out);
  else if (toV <= toW) place(xyz, at, 0, onV, out);
  else place(xyz, at, 1 - onW, onW, out);
}

/** The closest point on a vertex, edge or face given by 3, 6 or 9 coordinates. Returns the distance. */
export function closestOnSimplex(corners: Float64Array, x: number, y: number, z: number, out: Foot): number {
  if (corners.length === 9) closestOnTriangle(corners, 0, x, y, z, out);
  else if (corners.length === 6) closestOnSegment(corners, x, y, z, out);
  else {
    out[0] = corners[0];
    out[1] = corners[1];
    out[2] = corners[2];
    out[3] = out[4] = 0;
  }
  const dx = x - out[0], dy = y - out[1], dz = z - out[2];
  return Math.sqrt(dx * dx + dy * dy + dz * dz);
}
