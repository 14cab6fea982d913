import { seededRandom } from "../base/random.ts";
import { bounds, type Mesh } from "../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { sampleSurface } from "../geometry/sampling.ts";
import { pointAt, type Vec3 } from "../geometry/vector.ts";
import type { Diagram } from "./diagram.ts";

/** The size of a diagram, as the paper counts it. */
export interface Counts {
  v: number;
  /** Edges that lie in no face. */
  e: number;
  f: number;
  /** v + e + f */
  d: number;
  /** All radii, plus three coordinates for each vertex. */
  c: number;
}

/** Distances between a shape and its reconstruction, in percent of the shape's longest bounding-box side. */
export interface Errors {
  /** The mean over the shape's vertices. */
  eps1: number;
  /** The mean over the reconstruction's vertices. */
  eps2: number;
  /** The larger of `eps1` and `eps2`. */
  eps: number;
  /** The mean over the shape's area. */
  areaEps1: number;
  /** The mean over the reconstruction's area. */
  areaEps2: number;
  /** The largest distance at any of those vertices and samples. */
  hausdorff: number;
}

/** The place where a reconstruction and its shape are farthest apart. */
export interface Worst {
  point: Vec3;
  /** In percent of the shape's size. */
  distance: number;
}

const AREA_SAMPLES = 40_000;

export function countsOf({ primitives }: Diagram): Counts {
  const [v, e, f] = [1, 2, 3].map((size) => primitives.filter(({ element }) => element.length === size).length);
  return { v, e, f, d: v + e + f, c: primitives.reduce((sum, { positions }) => sum + positions.length / 3, 3 * v) };
}

function percentDistances(points: Float64Array, to: Bvh, size: number): Float64Array {
  return new Float64Array(points.length / 3)
    .map((_, i) => 100 * distanceToSurface(to, points[3 * i], points[3 * i + 1], points[3 * i + 2]) / size);
}

/** The errors, the distance at each vertex of the shape, which the error map shows, and where the greatest is. */
export function compare(shape: Mesh, reconstruction: Mesh): { errors: Errors; atVertices: Float64Array; worst: Worst } {
  const { size } = bounds(shape.positions), random = seededRandom(1), worst: Worst = { point: [0, 0, 0], distance: -1 };
  const lists = [[shape, reconstruction], [reconstruction, shape]].flatMap(([from, to]) => {
    const bvh = buildBvh(to), samples = sampleSurface(from, AREA_SAMPLES, random);
    return [from, samples].map(({ positions }) => {
      const distances = percentDistances(positions, bvh, size);
      distances.forEach((distance, i) =>
        distance > worst.distance && Object.assign(worst, { point: pointAt(positions, i), distance })
      );
      return distances;
    });
  });
  const [eps1, areaEps1, eps2, areaEps2] = lists.map((list) => list.reduce((sum, x) => sum + x) / list.length);
  const errors = { eps1, eps2, eps: Math.max(eps1, eps2), areaEps1, areaEps2, hausdorff: worst.distance };
  return { errors, atVertices: lists[0], worst };
}

/** How far a reconstruction is from the shape. */
export function measure(shape: Mesh, reconstruction: Mesh): Errors {
  return compare(shape, reconstruction).errors;
}
