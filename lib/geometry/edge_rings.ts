import { nextHalfedge } from "./mesh.ts";

/**
 * Links the half-edges of each edge in a ring, whichever way they run: `rings[h]` is the next. So `rings[h] === h` on a
 * border, and on an oriented closed manifold `rings[h]` is the twin. Linear in time, however many faces meet.
 */
export function edgeRings(triangles: ArrayLike<number>, vertexCount: number): Int32Array {
  const first = new Int32Array(vertexCount).fill(-1), rings = new Int32Array(triangles.length);
  // `rings` first chains the half-edges by their lower end.
  for (let h = 0; h < triangles.length; h++) {
    const low = Math.min(triangles[h], triangles[nextHalfedge(h)]);
    rings[h] = first[low];
    first[low] = h;
  }
  const latest = new Int32Array(first.length).fill(-1);
  for (let low = 0; low < first.length; low++) {
    for (let h = first[low], following: number; h >= 0; h = following) {
      following = rings[h];
      const high = triangles[h] + triangles[nextHalfedge(h)] - low, g = latest[high];
      if (g >= 0 && triangles[g] + triangles[nextHalfedge(g)] - high === low) {
        rings[h] = rings[g];
        rings[g] = h;
      } else rings[h] = latest[high] = h;
    }
  }
  return rings;
}
