import type { Part } from "./drawing.ts";

/** A part with its vertices split along creases, and a unit normal at each. */
interface LitPart extends Part {
  normals: Float32Array;
}

/** Triangles that meet at more than about 42° keep a sharp edge. */
const CREASE_COSINE = 0.74;

/** The triangles around each vertex are gathered into groups that face alike; each group becomes a vertex. */
export function withNormals(part: Part): LitPart {
  const { positions: p, triangles, shades } = part;
  const firstGroup = new Int32Array(p.length / 3).fill(-1), nextGroup = new Int32Array(triangles.length);
  const vertexOf = new Uint32Array(triangles.length), corners = new Uint32Array(triangles.length);
  const sums = new Float32Array(3 * triangles.length);
  let groups = 0;
  for (let t = 0; t < triangles.length; t += 3) {
    const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
    const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
    const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
    const length = Math.sqrt(x * x + y * y + z * z);
    for (let h = t; h < t + 3; h++) {
      const v = triangles[h];
      let g = part.sheet ? -1 : firstGroup[v];
      for (; g >= 0; g = nextGroup[g]) {
        const sx = sums[3 * g], sy = sums[3 * g + 1], sz = sums[3 * g + 2];
        if (x * sx + y * sy + z * sz >= CREASE_COSINE * length * Math.sqrt(sx * sx + sy * sy + sz * sz)) break;
      }
      if (g < 0) {
        g = groups++;
        nextGroup[g] = firstGroup[v];
        firstGroup[v] = g;
        vertexOf[g] = v;
      }
      corners[h] = g;
      sums[3 * g] += x;
      sums[3 * g + 1] += y;
      sums[3 * g + 2] += z;
    }
  }
  const positions = new Float32Array(3 * groups), normals = sums.slice(0, 3 * groups);
  for (let g = 0; g < groups; g++) {
    const length = Math.hypot(normals[3 * g], normals[3 * g + 1], normals[3 * g + 2]) || 1;
    for (let k = 0; k < 3; k++) {
      positions[3 * g + k] = p[3 * vertexOf[g] + k];
      normals[3 * g + k] /= length;
    }
  }
  const splitShades = shades && new Float32Array(groups).map((_, g) => shades[vertexOf[g]]);
  return { ...part, positions, normals, triangles: corners, shades: splitShades };
}
