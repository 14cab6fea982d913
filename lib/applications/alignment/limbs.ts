/** A skeleton read as limbs: the shortest paths from its middle to the ends that stick out. */
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { type Graph, graphOf } from "../../geometry/graph.ts";
import { type MedialMesh, simplices } from "../../geometry/medial_mesh.ts";
import { ShortestPaths } from "../../geometry/shortest_paths.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { distanceAt, lerp, pointAt } from "../../geometry/vector.ts";

export interface Limb {
  /** Its points, from the root to its tip. Limbs share their first points. */
  path: number[];
  /** How far it sticks out of the longer limb from which it forks. */
  prominence: number;
}

export interface Limbs {
  /** Points closely spaced along the skeleton's edges. The skeleton's own vertices come first. */
  positions: Float64Array;
  radii: Float64Array;
  /** For each point, the length of the path from the root; infinite on another piece of the skeleton. */
  depths: Float64Array;
  /** The most prominent first. */
  limbs: Limb[];
}

/** For shapes of unit size. Ears and toes are less prominent than this, and would often be matched wrongly. */
const LEAST_PROMINENCE = 0.12;
const SPACING = 0.02, MOST_POINTS = 500, MOST_LIMBS = 12;

function subdivide({ positions, edges }: MedialMesh): { positions: Float64Array; graph: Graph } {
  const ends = simplices(edges, 2), lengths = ends.map(([a, b]) => distanceAt(positions, a, b));
  const spacing = Math.max(SPACING, lengths.reduce((sum, length) => sum + length, 0) / MOST_POINTS);
  const points = Array.from(positions), pairs: number[] = [];
  ends.forEach(([a, b], e) => {
    const steps = Math.ceil(lengths[e] / spacing);
    pairs.push(a);
    for (let i = 1; i < steps; i++) {
      const point = points.push(...lerp(pointAt(positions, a), pointAt(positions, b), i / steps)) / 3 - 1;
      pairs.push(point, point);
    }
    pairs.push(b);
  });
  return { positions: Float64Array.from(points), graph: graphOf(points.length / 3, pairs) };
}

function pathsFrom(root: number, positions: Float64Array, graph: Graph): ShortestPaths {
  const paths = ShortestPaths.along(graph, positions);
  paths.addSources([root]);
  return paths;
}

/** The point with the least sum of (radius × path length)² to the others. Bending a limb does not move it. */
function middleOf(positions: Float64Array, radii: Float64Array, graph: Graph): number {
  const far = 100, stride = Math.ceil(radii.length / MOST_POINTS), costs = new Float64Array(radii.length);
  for (let v = 0; v < radii.length; v += stride) {
    pathsFrom(v, positions, graph).costs.forEach((depth, u) => costs[u] += (radii[v] * Math.min(depth, far)) ** 2);
  }
  return costs.reduce((best, cost, v) => cost < costs[best] ? v : best, 0);
}

/** The local maxima of a function on a graph. A peak's prominence is its height above the saddle to a higher one. */
function peaks(heights: Float64Array, graph: Graph): { tip: number; prominence: number }[] {
  const order = [...heights.keys()].filter((v) => heights[v] < Infinity).sort((a, b) => heights[b] - heights[a]);
  const ranks = new Map(order.map((v, rank) => [v, rank])), hills = new DisjointSets(order.length);
  const found = [{ tip: order[0], prominence: heights[order[0]] - heights[order.at(-1)!] }];
  order.forEach((v, rank) => {
    for (const u of graph.neighbours.subarray(graph.starts[v], graph.starts[v + 1])) {
      if (ranks.get(u)! > rank) continue;
      const lower = order[Math.max(hills.find(rank), hills.find(ranks.get(u)!))];
      if (hills.union(rank, ranks.get(u)!)) found.push({ tip: lower, prominence: heights[lower] - heights[v] });
    }
  });
  return found;
}

export function limbsOf(skeleton: MedialMesh, solid: Solid): Limbs {
  const { positions, graph } = subdivide(skeleton);
  const radii = new Float64Array(positions.length / 3).map((_, v) => clearance(solid, pointAt(positions, v)));
  const paths = pathsFrom(middleOf(positions, radii, graph), positions, graph), depths = paths.costs;
  const limbs = peaks(depths.map((depth, v) => depth + radii[v]), graph)
    .filter(({ prominence }) => prominence >= LEAST_PROMINENCE)
    .sort((a, b) => b.prominence - a.prominence).slice(0, MOST_LIMBS)
    .map(({ tip, prominence }) => ({ path: paths.from(tip).reverse(), prominence }))
    // A limb is named by a vertex of the skeleton, so it must pass one.
    .filter(({ path }) => path.slice(1).some((v) => v < skeleton.radii.length));
  return { positions, radii, depths, limbs };
}
