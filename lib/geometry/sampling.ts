import type { Random } from "../base/random.ts";
import { areaNormals, type Mesh, triangleAreas } from "./mesh.ts";
import { spatialOrder } from "./spatial_order.ts";
import { distance, length3, type Vec3 } from "./vector.ts";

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

function selectTriples(xyz: Float64Array, picks: Uint32Array): Float64Array {
  const selected = new Float64Array(3 * picks.length);
  for (let i = 0; i < picks.length; i++) for (let k = 0; k < 3; k++) selected[3 * i + k] = xyz[3 * picks[i] + k];
  return selected;
}

export function selectPoints(points: SurfacePoints, picks: Uint32Array): SurfacePoints {
  return {
    positions: selectTriples(points.positions, picks),
    normals: selectTriples(points.normals, picks),
    triangles: picks.map((i) => points.triangles[i]),
  };
}

/** A random point on each of some triangles. */
export function pointsOn({ positions: p, triangles }: Mesh, chosen: Uint32Array, random: Random): Float64Array {
  const points = new Float64Array(3 * chosen.length);
  for (let i = 0; i < chosen.length; i++) {
    const h = 3 * chosen[i], a = 3 * triangles[h], b = 3 * triangles[h + 1], c = 3 * triangles[h + 2];
    const along = random(), out = Math.sqrt(random());
    for (let k = 0; k < 3; k++) {
      const onSide = p[b + k] + along * (p[c + k] - p[b + k]);
      points[3 * i + k] = p[a + k] + out * (onSide - p[a + k]);
    }
  }
  return points;
}

/** Of `candidates` random points, `count` at even steps along their space-filling order. */
function sampled(mesh: Mesh, candidates: number, count: number, random: Random, weights: Float64Array): SurfacePoints {
  const all = pickEvenly(weights, candidates, random);
  const places = pointsOn(mesh, all, random);
  const order = spatialOrder(places);
  const picks = count < candidates
    ? pickEvenly(new Float64Array(candidates).fill(1), count, random).map((k) => order[k])
    : order;
  const triangles = picks.map((i) => all[i]), normals = selectTriples(areaNormals(mesh), triangles);
  for (let at = 0; at < normals.length; at += 3) {
    const inverse = 1 / (length3(normals[at], normals[at + 1], normals[at + 2]) || 1);
    for (let k = at; k < at + 3; k++) normals[k] *= inverse;
  }
  return { positions: selectTriples(places, picks), normals, triangles };
}

/** Random points, as many on each triangle as its weight asks: by area unless told otherwise. */
export function sampleSurface(
  mesh: Mesh,
  count: number,
  random: Random,
  weights: Float64Array = triangleAreas(mesh),
): SurfacePoints {
  return sampled(mesh, count, count, random, weights);
}

const CANDIDATES_PER_SAMPLE = 6;

/** Every few of many random samples: these leave smaller gaps than random ones. */
export function evenSamples(
  mesh: Mesh,
  count: number,
  random: Random,
  weights: Float64Array = triangleAreas(mesh),
): SurfacePoints {
  return sampled(mesh, CANDIDATES_PER_SAMPLE * count, count, random, weights);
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

/** The same of some items that have points, in their own order. */
export function farthestOf<T extends { point: Vec3 }>(items: readonly T[], count: number): T[] {
  const chosen = new Set(items.length > count ? farthestPoints(items.map(({ point }) => point), count) : []);
  return items.filter(({ point }) => chosen.size === 0 || chosen.has(point));
}
