/** Spheres of no radius along the sharp edges, so close together that the triangulation joins each to the next. */
import { edgeKey } from "../../geometry/medial_mesh.ts";
import { buildBvh, buildPointBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface, trianglesNearBox } from "../../geometry/queries/bvh_queries.ts";
import { addScaled, distance, lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";
import type { Features, Segment } from "./features.ts";
import type { Sizing } from "./seeds.ts";
import { dilatedRadius, FEATURE_RADIUS, type Sphere } from "./spheres.ts";

/** Halving a shorter segment would make the dilated spheres on its ends overlap. */
const SHORTEST = 4 * FEATURE_RADIUS;

/** (c − A)·(c − B) ≤ r², which is |c − M|² ≤ r² + |A − M|² for the middle M: the sphere comes between A and B. */
function breaks(sphere: Sphere, middle: Vec3, length: number): boolean {
  return distance(sphere.centre, middle) ** 2 <= dilatedRadius(sphere) ** 2 + length ** 2 / 4;
}

export interface Protected {
  /** Those on sharp edges come first. */
  spheres: Sphere[];
  /** The keys of the pairs that follow one another along a sharp edge. */
  sharp: Set<number>;
}

export class SharpEdges {
  private readonly points: Vec3[] = [];
  private readonly segments: [number, number][] = [];
  /** Of the boxes round the balls that have the segments as diameters. */
  private readonly bvh?: Bvh;

  /** Every vertex of a sharp edge is kept, and so every corner. */
  constructor(features: Features, { samples, spacings }: Sizing) {
    if (features.sharp.length === 0) return;
    const { points, segments } = this, numbers = new Map<number, number>();
    const sampleBvh = buildPointBvh(samples.positions), closest = new Float64Array(4);
    const split = (a: number, b: number): void => {
      const middle = lerp(points[a], points[b], 0.5);
      distanceToSurface(sampleBvh, ...middle, closest);
      // Halving until this holds leaves lengths on either side of the spacing.
      if (distance(points[a], points[b]) <= Math.SQRT2 * spacings[closest[3]]) {
        segments.push([a, b]);
        return;
      }
      const m = points.push(middle) - 1;
      split(a, m);
      split(m, b);
    };
    const numberOf = (v: number): number => {
      if (!numbers.has(v)) numbers.set(v, points.push(pointAt(features.solid.mesh.positions, v)) - 1);
      return numbers.get(v)!;
    };
    for (const [a, b] of features.sharp.map((h) => features.ends(h))) split(numberOf(a), numberOf(b));
    const diagonals = segments.flatMap(([a, b]) => {
      const middle = lerp(points[a], points[b], 0.5), radius = distance(points[a], middle);
      return [-radius, radius, 0].flatMap((shift) => addScaled(middle, [1, 1, 1], shift));
    });
    this.bvh = buildBvh({
      positions: Float64Array.from(diagonals),
      triangles: new Uint32Array(3 * segments.length).map((_, h) => h),
    });
  }

  private endsOf(s: number): Segment {
    return [this.points[this.segments[s][0]], this.points[this.segments[s][1]]];
  }

  /** The segments that a sphere breaks. */
  brokenBy(sphere: Sphere): number[] {
    if (!this.bvh) return [];
    const [min, max] = [-1, 1].map((sign) => addScaled(sphere.centre, [1, 1, 1], sign * dilatedRadius(sphere)));
    return trianglesNearBox(this.bvh, min, max).filter((s) => {
      const [p, q] = this.endsOf(s);
      return breaks(sphere, lerp(p, q, 0.5), distance(p, q));
    });
  }

  /** Halves segments until no sphere breaks one. */
  protect(inner: readonly Sphere[]): Protected {
    const points = [...this.points], sharp = new Set<number>(), breakers = this.segments.map((): Sphere[] => []);
    const kept: Sphere[] = [];
    for (const sphere of inner) {
      const broken = this.brokenBy(sphere);
      // A sphere that is smaller than the segment is left out: the spheres on the edge represent it.
      if (broken.some((s) => sphere.radius < Math.max(distance(...this.endsOf(s)), SHORTEST))) continue;
      kept.push(sphere);
      for (const s of broken) breakers[s].push(sphere);
    }
    const bisect = (a: number, b: number, suspects: readonly Sphere[]): void => {
      const middle = lerp(points[a], points[b], 0.5), length = distance(points[a], points[b]);
      // At a blunt edge a dilated sphere can hold the edge itself, and no halving helps.
      const left = suspects.filter((sphere) => breaks(sphere, middle, length) && !breaks(sphere, middle, 0));
      if (left.length === 0 || length < SHORTEST) {
        sharp.add(edgeKey(a, b));
        return;
      }
      const m = points.push(middle) - 1;
      bisect(a, m, left);
      bisect(m, b, left);
    };
    this.segments.forEach(([a, b], s) => bisect(a, b, breakers[s]));
    return { spheres: [...points.map((centre) => ({ centre, radius: 0, contacts: [] })), ...kept], sharp };
  }
}
