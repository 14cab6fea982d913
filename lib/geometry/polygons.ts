import earcut, { refine } from "earcut";
import { add, areaNormal, dot, pointAt, type Vec3 } from "./vector.ts";

/** Twice the vector area of a closed ring of points. */
export function ringNormal(points: readonly Vec3[]): Vec3 {
  let normal: Vec3 = [0, 0, 0];
  for (let i = 2; i < points.length; i++) normal = add(normal, areaNormal(points[0], points[i - 1], points[i]));
  return normal;
}

/** For each corner, the later corners that earcut joins it to, in ascending order. */
function chords(points: readonly Vec3[]): number[][] {
  const normal = ringNormal(points).map(Math.abs), dropped = normal.indexOf(Math.max(...normal));
  const i = (dropped + 1) % 3, j = (dropped + 2) % 3;
  const flat = points.flatMap((p) => [p[i] - points[0][i], p[j] - points[0][j]]), triangles = earcut(flat);
  refine(triangles, flat);
  const later = points.map((): number[] => []);
  for (let h = 0; h < triangles.length; h += 3) {
    const [a, b, c] = triangles.slice(h, h + 3).sort((x, y) => x - y);
    later[a].push(b, c);
    later[b].push(c);
  }
  return later.map((ends) => ends.sort((x, y) => x - y));
}

/**
 * The n − 2 triangles of a polygon, convex or not, wound as it is. Earcut skips collinear corners, which would open a
 * crack, so only its chords are taken, and whatever they leave over is filled with triangles of no area.
 */
export function triangulatePolygon(positions: ArrayLike<number>, ring: readonly number[]): number[] {
  const points = ring.map((v) => pointAt(positions, v));
  if (ring.length === 4) {
    const [a, b, c, d] = ring, [p, q, r, s] = points, across = dot(areaNormal(p, q, r), areaNormal(p, r, s));
    return across > 0 || across >= dot(areaNormal(q, r, s), areaNormal(q, s, p))
      ? [a, b, c, a, c, d]
      : [b, c, d, b, d, a];
  }
  const later = chords(points), triangles: number[] = [], spans = [[0, ring.length - 1]];
  for (const [first, last] of spans) {
    if (last - first < 2) continue;
    const ends = later[first];
    while (ends.length > 0 && ends[ends.length - 1] >= last) ends.pop();
    const apex = ends.at(-1) ?? first + 1;
    triangles.push(ring[first], ring[apex], ring[last]);
    spans.push([first, apex], [apex, last]);
  }
  return triangles;
}
