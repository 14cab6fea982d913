import type { Random } from "../base/random.ts";
import { type Mesh, triangleAreas, triangleCorners } from "./mesh.ts";
import { spatialOrder } from "./spatial_order.ts";
import { areaNormal, distance, lerp, pointAt, unit, type Vec3 } from "./vector.ts";

/** Points on a surface, in spatial order. */
export interface SurfacePoints {
  positions: Float64Array;
  /** Outward unit normals. */
  normals: Float64Array;
  /** The triangle that each lies on. */
  triangles: Uint32Array;
}

/** Systematic sampling: `count` indices, each as often as its weight asks to within one. */
export function pickEvenly(weights: Float64Array, count: number, random: Random): Uint32Array {
  const step = weights.reduce((sum, weight) => sum + weight, 0) / count, offset = random();
  const picks = new Uint32Array(count);
  for (let k = 0, i = 0, upTo = weights[0]; k < count; k++) {
    while (upTo <= (k + offset) * step && i < weights.length - 1) upTo += weights[++i];
    picks[k] = i;
  }
  return picks;
}

export function selectPoints(points: SurfacePoints, picks: Uint32Array): SurfacePoints {
  const select = (xyz: Float64Array): Float64Array =>
    new Float64Array(3 * picks.length).map((_, i) => xyz[3 * picks[i / 3 | 0] + i % 3]);
  return {
    positions: select(points.positions),
    normals: select(points.normals),
    triangles: picks.map((i) => points.triangles[i]),
  };
}

/** Random points, as many on each triangle as its weight asks: by area unless told otherwise. */
export function sampleSurface(
  mesh: Mesh,
  count: number,
  random: Random,
  weights: Float64Array = triangleAreas(mesh),
): SurfacePoints {
  const triangles = pickEvenly(weights, count, random);
  const positions = new Float64Array(3 * count), normals = new Float64Array(3 * count);
  triangles.forEach((t, i) => {
    const [a, b, c] = triangleCorners(mesh, t);
    const p = lerp(a, lerp(b, c, random()), Math.sqrt(random()));
    const n = triangles[i - 1] === t ? pointAt(normals, i - 1) : unit(areaNormal(a, b, c));
    for (let k = 0; k < 3; k++) {
      positions[3 * i + k] = p[k];
      normals[3 * i + k] = n[k];
    }
  });
  return selectPoints({ positions, normals, triangles }, spatialOrder(positions));
}

const CANDIDATES_PER_SAMPLE = 6;

/** Every few of many random samples, along their space-filling order: these leave smaller gaps than random ones. */
export function evenSamples(mesh: Mesh, count: number, random: Random, weights?: Float64Array): SurfacePoints {
  const candidates = sampleSurface(mesh, CANDIDATES_PER_SAMPLE * count, random, weights);
  return selectPoints(candidates, pickEvenly(new Float64Array(candidates.triangles.length).fill(1), count, random));
}

/** At most `count` of a list, evenly spread over it. */
export function spread<T>(list: readonly T[], count: number): T[] {
  const stride = Math.ceil(list.length / count);
  return list.filter((_, k) => k % stride === 0);
}

/** At most `count` of some points, each the farthest from those before it. */
export function farthestPoints(points: readonly Vec3[], count: number): Vec3[] {
  const chosen = [points[0]], away = points.map((p) => distance(p, points[0]));
  while (chosen.length < count) {
    const next = away.reduce((best, d, k) => d > away[best] ? k : best, 0);
    if (away[next] === 0) break;
    chosen.push(points[next]);
    points.forEach((p, k) => away[k] = Math.min(away[k], distance(p, points[next])));
  }
  return chosen;
}
