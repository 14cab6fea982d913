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

/** Samples come in spatial order, so a run of them is a small patch. A set of this many fits the bits of one word. */
export const BLOCK = 32;
/** As many as a vertex of a triangle mesh has on average, which joins the samples into a surface. */
const SAMPLE_NEIGHBOURS = 6;
/** Neighbours are first sought within this many spacings, a disc that holds about seven samples. */
const NEIGHBOUR_RADIUS = 1.5;
/** On tiny triangles, the spacing is taken as at least that of samples on this share of the area. */
const LEAST_SPREAD = 1e-4;
/** The error is measured by vertex as well as by area, so this share of the samples follows the triangle count. */
const SHARE_BY_COUNT = 0.4;

function nearestNeighbours(positions: Float64Array, spacing: (i: number) => number): Graph {
  const count = positions.length / 3, pairs = new Map<number, number[]>(), nearest = nearestPoints(positions);
  for (let i = 0; i < count; i++) {
    for (const j of nearest(i, SAMPLE_NEIGHBOURS, NEIGHBOUR_RADIUS * spacing(i))) pairs.set(edgeKey(i, j), [i, j]);
  }
  return graphOf(count, [...pairs.values()].flat());
}

function blockBalls(positions: Float64Array): Float64Array {
  const blockCount = Math.ceil(positions.length / 3 / BLOCK), balls = new Float64Array(4 * blockCount);
  for (let block = 0; block < blockCount; block++) {
    const { min, max } = bounds(positions.subarray(3 * BLOCK * block, 3 * BLOCK * (block + 1)));
    balls.set([...lerp(min, max, 0.5), distance(min, max) / 2], 4 * block);
  }
  return balls;
}

export function coverageSamples({ mesh }: Solid, count: number, random: Random): Samples {
  const areas = triangleAreas(mesh), total = areas.reduce((sum, area) => sum + area);
  const chances = areas.map((area) => (1 - SHARE_BY_COUNT) * area / total + SHARE_BY_COUNT / areas.length);
  const { positions, normals, triangles } = sampleSurface(mesh, count, random, chances);
  // The area that all the samples would cover, were they everywhere as dense as at this one.
  const spreads = Float64Array.from(triangles, (t) => areas[t] / chances[t]);
  const sum = spreads.reduce((a, b) => a + b);
  const spacing = (i: number): number => Math.sqrt(Math.max(spreads[i], LEAST_SPREAD * total) / count);
  return {
    positions,
    normals,
    areas: spreads.map((spread) => spread / sum),
    graph: nearestNeighbours(positions, spacing),
    blocks: blockBalls(positions),
  };
}
