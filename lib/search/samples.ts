/** The points of the target on which coverage is judged. */
import type { Random } from "../base/random.ts";
import { type Graph, graphOf } from "../geometry/graph.ts";
import { edgeKey } from "../geometry/medial_mesh.ts";
import { bounds, triangleAreas } from "../geometry/mesh.ts";
import { nearestPoints } from "../geometry/queries/nearest_points.ts";
import { sampleSurface } from "../geometry/sampling.ts";
import type { Solid } from "../geometry/solid.ts";
import { distance, lerp } from "../geometry/vector.ts";

export interface Samples {
  positions: Float64Array;
  normals: Float64Array;
  /** The share of the surface's area that each stands for. */
  areas: Float64Array;
  /** Joins each to its nearest few. */
  graph: Graph;
  /** Centre and radius of a ball round each run of `BLOCK` samples. */
  blocks: Float64Array;
}

export const BLOCK = 32;
const NEIGHBOURS = 6;
/** The error is measured by vertex as well as by area, so this share of the samples follows the triangle count. */
const SHARE_BY_COUNT = 0.4;

function nearestNeighbours(positions: Float64Array, spacing: (i: number) => number): Graph {
  const count = positions.length / 3, pairs = new Map<number, number[]>(), nearest = nearestPoints(positions);
  for (let i = 0; i < count; i++) {
    for (const j of nearest(i, NEIGHBOURS, 1.5 * spacing(i))) pairs.set(edgeKey(i, j), [i, j]);
  }
  return graphOf(count, [...pairs.values()].flat());
}

export function coverageSamples({ mesh }: Solid, count: number, random: Random): Samples {
  const areas = triangleAreas(mesh), total = areas.reduce((sum, area) => sum + area);
  const weights = areas.map((area) => (1 - SHARE_BY_COUNT) * area / total + SHARE_BY_COUNT / areas.length);
  const { positions, normals, triangles } = sampleSurface(mesh, count, random, weights);
  const shares = Float64Array.from(triangles, (t) => areas[t] / weights[t]), sum = shares.reduce((a, b) => a + b);
  const blocks = new Float64Array(4 * Math.ceil(count / BLOCK));
  for (let b = 0; b < blocks.length / 4; b++) {
    const { min, max } = bounds(positions.subarray(3 * BLOCK * b, 3 * BLOCK * (b + 1)));
    blocks.set([...lerp(min, max, 0.5), distance(min, max) / 2], 4 * b);
  }
  const spacing = (i: number): number => Math.sqrt(Math.max(shares[i], 1e-4 * total) / count);
  return {
    positions,
    normals,
    areas: shares.map((share) => share / sum),
    graph: nearestNeighbours(positions, spacing),
    blocks,
  };
}
