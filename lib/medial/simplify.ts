/** Simplifies a raw medial axis to the dual of the cells of its significant balls, all of it inside the solid. */
import type { Checkpoint } from "../base/progress.ts";
import { keyOf, sidesOf, type SimplexKey, subMesh } from "../geometry/complex.ts";
import { type Graph, graphOf } from "../geometry/graph.ts";
import type { MedialMesh, Simplex } from "../geometry/medial_mesh.ts";
import { counting } from "../geometry/mesh.ts";
import { hasRoom } from "../geometry/queries/room.ts";
import { dualSimplices, onePerCell, restrictedCells, splitPoint } from "../geometry/restricted_voronoi.ts";
import { clearance, type Solid, staysInside } from "../geometry/solid.ts";
import { distance, distanceAt, pointAt } from "../geometry/vector.ts";

/** A ball is absorbed by a larger one that it sticks out of by less than this share of the larger radius… */
const SHARE_OF_RADIUS = 0.05;
/** …or this share of the size, if that is more, but no more than the radius, which keeps thin branches. */
const SHARE_OF_SIZE = 0.005;
/** A cell stays within this share of its distance from a cavity, so that enough lie round it to close a sheet. */
const SHARE_OF_CAVITY = 0.5;

/** How often absorption is widened to meet the vertex count, and how often cells are split to stay inside. */
const COARSENINGS = 4, MOST_ROUNDS = 8;
/** In the first rounds a cell gets one new site. After them, every vertex where faulty cells meet becomes one. */
const GENTLE_ROUNDS = 3;
/** A count this many times too high is let pass. Otherwise absorption widens by at least the second factor. */
const EXCESS = 1.2, LEAST_COARSENING = 1.3;
/** An edge is steep when one of its balls is this many times the other. */
const STEEP = 8;

/** Largest first, each ball absorbs those about it. The spikes that surface noise raises vanish this way. */
function significantBalls(
  { size, cavities }: Solid,
  raw: MedialMesh,
  graph: Graph,
  largestFirst: Uint32Array,
  coarseness: number,
): number[] {
  const { positions, radii } = raw, { starts, neighbours } = graph;
  const kept: number[] = [];
  // The last ball that has come to each vertex, or −1.
  const reachedBy = new Int32Array(radii.length).fill(-1);
  const absorbed = new Uint8Array(radii.length);
  const queue = new Uint32Array(radii.length);
  const absorb = (v: number): void => {
    const tolerance = Math.max(SHARE_OF_RADIUS * radii[v], Math.min(SHARE_OF_SIZE * size, radii[v])) * coarseness;
    const centre = pointAt(positions, v);
    const farthest = SHARE_OF_CAVITY * cavities.reduce((least, p) => Math.min(least, distance(p, centre)), Infinity);
    queue[0] = v;
    reachedBy[v] = v;
    for (let k = 0, count = 1; k < count; k++) {
      absorbed[queue[k]] = 1;
      for (let i = starts[queue[k]]; i < starts[queue[k] + 1]; i++) {
        const u = neighbours[i];
        if (reachedBy[u] === v) continue;
        reachedBy[u] = v;
        const away = distanceAt(positions, u, v);
        if (away < farthest && away + Math.min(radii[u], radii[v]) <= radii[v] + tolerance) queue[count++] = u;
      }
    }
  };
  for (const v of largestFirst) {
    if (absorbed[v]) continue;
    absorb(v);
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
  const { positions } = raw;
  const graph = graphOf(raw.radii.length, raw.edges);
  const largestFirst = counting(raw.radii.length).sort((a, b) => raw.radii[b] - raw.radii[a]);
  let sites = significantBalls(solid, raw, graph, largestFirst, 1 / fineness);
  for (let coarseness = 1, tries = 0; sites.length > EXCESS * vertexCount && tries < COARSENINGS; tries++) {
    // On a sheet the count falls with the square of the spacing.
    coarseness *= Math.max(LEAST_COARSENING, Math.sqrt(sites.length / vertexCount));
    sites = significantBalls(solid, raw, graph, largestFirst, coarseness / fineness);
  }
  const tested = new Map<SimplexKey, boolean>();
  const isInside = (s: Simplex): boolean => {
    const key = keyOf(s), known = tested.get(key);
    if (known !== undefined) return known;
    const inside = staysInside(solid, s.map((v) => pointAt(positions, v))) &&
      (s.length === 2 || sidesOf(s).every(isInside));
    tested.set(key, inside);
    return inside;
  };
  // From a large ball straight into a thin tube, an edge would scrape the tube's mouth.
  const grazes = (s: Simplex): boolean => {
    const a = raw.radii[s[0]], b = raw.radii[s[1]], isSteep = Math.max(a, b) > STEEP * Math.min(a, b);
    return s.length === 2 && isSteep && !hasRoom(solid, s.map((v) => pointAt(positions, v)), [a, b]);
  };
  for (let round = 1;; round++) {
    await checkpoint?.(1 - 1 / round);
    const cells = restrictedCells(positions, graph, sites);
    const dual = dualSimplices(raw, cells);
    const isGentle = round <= GENTLE_ROUNDS;
    const faulty = dual.filter(({ simplex }) => !isInside(simplex) || (isGentle && grazes(simplex)));
    const meetings = faulty.map(({ meeting }) => meeting);
    const splits = isGentle
      ? onePerCell(cells, meetings.flatMap((meeting) => splitPoint(positions, cells, meeting) ?? []))
      : [...new Set(meetings.flat())].filter((v) => cells.site[v] !== v);
    if (splits.length > 0 && round < MOST_ROUNDS) {
      sites = sites.concat(splits);
      continue;
    }
    // What still leaves the solid did so in the raw axis. The holes it leaves are filled with the topology.
    const inner = dual.map(({ simplex }) => simplex).filter(isInside);
    const axis = subMesh(raw, sites, inner);
    return { ...axis, radii: axis.radii.map((_, v) => clearance(solid, pointAt(axis.positions, v))) };
  }
}
