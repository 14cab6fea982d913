/** Simplifies a raw medial axis to the dual of the cells of its significant balls, all of it inside the solid. */
import type { Checkpoint } from "../base/progress.ts";
import { keyOf, sidesOf, subMesh } from "../geometry/complex.ts";
import { type Graph, graphOf } from "../geometry/graph.ts";
import type { MedialMesh, Simplex } from "../geometry/medial_mesh.ts";
import { hasRoom } from "../geometry/queries/room.ts";
import { dualSimplices, onePerCell, restrictedCells, splitPoint } from "../geometry/restricted_voronoi.ts";
import { type Ball, ballsOf } from "../geometry/slab.ts";
import { clearance, type Solid, staysInside } from "../geometry/solid.ts";
import { orderOf } from "../geometry/spatial_order.ts";
import { distance, distanceAt, pointAt, type Vec3 } from "../geometry/vector.ts";

/** A ball is absorbed by a larger one that it sticks out of by less than this share of the larger radius… */
const SHARE_OF_RADIUS = 0.05;
/** …or this share of the size, if that is more, but no more than the radius, which keeps thin branches. */
const SHARE_OF_SIZE = 0.005;
/** A cell stays within this share of its distance from a cavity, so that enough lie round it to close a sheet. */
const SHARE_OF_CAVITY = 0.5;

/** How often absorption is widened to meet the vertex count. */
const COARSENINGS = 4;
/** A vertex count within this factor of the aim is accepted. Otherwise absorption widens by at least as much. */
const EXCESS = 1.2;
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
  const largestFirst = orderOf(new Uint32Array(raw.radii.map((radius) => 2 ** 30 * (1 - radius / solid.size) - 1)));
  let sites = significantBalls(solid, raw, graph, largestFirst, 1 / fineness);
  for (let coarseness = 1, tries = 0; sites.length > EXCESS * vertexCount && tries < COARSENINGS; tries++) {
    // On a sheet the count falls with the square of the spacing.
    coarseness *= Math.max(EXCESS, Math.sqrt(sites.length / vertexCount));
    sites = significantBalls(solid, raw, graph, largestFirst, coarseness / fineness);
  }
  const corners = (s: Simplex): Vec3[] => s.map((v) => pointAt(positions, v));
  // From a large ball straight into a thin tube, an edge would scrape the tube's mouth.
  const grazes = (s: Simplex): boolean => {
    const [u, v] = s, isSteep = Math.max(raw.radii[u], raw.radii[v]) > STEEP * Math.min(raw.radii[u], raw.radii[v]);
    return s.length === 2 && isSteep && !hasRoom(solid, ...ballsOf(positions, raw.radii, s) as [Ball, Ball]);
  };
  const site = new Int32Array(raw.radii.length).fill(-1);
  let dual: { simplex: Simplex; isInside: boolean; split?: number }[] = [];
  // The first round makes all cells. Each later one makes anew those that met in a faulty simplex.
  for (let round = 1, open = sites; open.length > 0; round++) {
    await checkpoint?.(1 - 1 / round);
    const cells = restrictedCells(positions, graph, open, site);
    for (const { simplex, meeting } of dualSimplices(raw, cells)) {
      const isInside = staysInside(solid, corners(simplex));
      const split = isInside && !grazes(simplex) ? undefined : splitPoint(positions, cells, meeting);
      dual.push({ simplex, isInside, split });
    }
    const faulty = dual.filter(({ split }) => split !== undefined);
    const splits = onePerCell(cells, faulty.map(({ split }) => split!));
    const isOpen = new Uint8Array(site.length);
    for (const { simplex } of faulty) for (const v of simplex) isOpen[v] = 1;
    open = sites.filter((v) => isOpen[v]).concat(splits);
    sites = sites.concat(splits);
    dual = dual.filter(({ simplex }) => !simplex.some((v) => isOpen[v]));
    for (let v = 0; v < site.length; v++) if (site[v] >= 0 && isOpen[site[v]]) site[v] = -1;
  }
  // What still leaves the solid did so in the raw axis. The holes it leaves are filled with the topology.
  const lost = new Set(dual.filter(({ isInside }) => !isInside).map(({ simplex }) => keyOf(simplex)));
  const isKept = (s: Simplex): boolean => !lost.has(keyOf(s)) && sidesOf(s).every((side) => !lost.has(keyOf(side)));
  const axis = subMesh(raw, sites, dual.map(({ simplex }) => simplex).filter(isKept));
  return { ...axis, radii: axis.radii.map((_, v) => clearance(solid, pointAt(axis.positions, v))) };
}
