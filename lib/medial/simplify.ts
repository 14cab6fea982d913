/** Simplifies a raw medial axis to the dual of the cells of its significant balls, all of it inside the solid. */
import { Complex, keyOf, sidesOf, type SimplexKey } from "../geometry/complex.ts";
import { breadthFirst, type Graph, graphOf } from "../geometry/graph.ts";
import type { MedialMesh, Simplex } from "../geometry/medial_mesh.ts";
import type { Checkpoint } from "../geometry/progress.ts";
import { dualSimplices, onePerCell, restrictedCells, splitPoint } from "../geometry/restricted_voronoi.ts";
import { clearance, type Solid, staysInside } from "../geometry/solid.ts";
import { distanceAt, pointAt } from "../geometry/vector.ts";

/** A ball is absorbed by a larger one that it sticks out of by less than the greater of these. */
const SHARE_OF_RADIUS = 0.15, SHARE_OF_SIZE = 0.005;

/** Largest first, each ball absorbs those about it. The spikes that surface noise raises vanish this way. */
function significantBalls({ positions, radii }: MedialMesh, graph: Graph, size: number, coarseness: number): number[] {
  const absorbed = new Uint8Array(radii.length), kept: number[] = [];
  for (const v of new Uint32Array(radii.length).map((_, v) => v).sort((a, b) => radii[b] - radii[a])) {
    if (absorbed[v]) continue;
    const reach = radii[v] + Math.max(SHARE_OF_RADIUS * radii[v], SHARE_OF_SIZE * size) * coarseness;
    const within = (u: number): boolean => distanceAt(positions, u, v) + Math.min(radii[u], radii[v]) <= reach;
    for (const u of breadthFirst(graph, v, Infinity, within)) absorbed[u] = 1;
    kept.push(v);
  }
  return kept;
}

/** About `vertexCount` vertices at most, and more where the solid bends too tightly for so few. */
export async function simplifyAxis(
  solid: Solid,
  raw: MedialMesh,
  vertexCount: number,
  fineness: number,
  checkpoint?: Checkpoint,
): Promise<MedialMesh> {
  const { positions } = raw, graph = graphOf(raw.radii.length, raw.edges);
  let sites = significantBalls(raw, graph, solid.size, 1 / fineness);
  if (sites.length > vertexCount) {
    sites = significantBalls(raw, graph, solid.size, Math.sqrt(sites.length / vertexCount) / fineness);
  }
  const tested = new Map<SimplexKey, boolean>();
  const isInside = (s: Simplex): boolean => {
    const inside = tested.get(keyOf(s)) ??
      (staysInside(solid, s.map((v) => pointAt(positions, v))) && (s.length === 2 || sidesOf(s).every(isInside)));
    tested.set(keyOf(s), inside);
    return inside;
  };
  for (let round = 1;; round++) {
    await checkpoint?.(1 - 1 / round);
    const cells = restrictedCells(positions, graph, sites), dual = dualSimplices(raw, cells);
    const splits = dual.flatMap(({ simplex, meeting }) =>
      isInside(simplex) ? [] : splitPoint(positions, cells, meeting) ?? []
    );
    sites.push(...onePerCell(cells, splits));
    if (splits.length > 0) continue;
    // What still leaves the solid did so in the raw axis. The holes it leaves are mended with the topology.
    const complex = new Complex([...sites.map((v) => [v]), ...dual.map(({ simplex }) => simplex).filter(isInside)]);
    const axis = complex.toMesh(raw);
    return { ...axis, radii: axis.radii.map((_, v) => clearance(solid, pointAt(axis.positions, v))) };
  }
}
