/** Medial skeleton construction (paper 5.1): the dual of the sites' cells on the medial axis, revised and thinned. */
import { Complex } from "../geometry/complex.ts";
import { edgeBetween } from "../geometry/graph.ts";
import { edgeKey, type MedialMesh } from "../geometry/medial_mesh.ts";
import {
  type Cells,
  type DualSimplex,
  dualSimplices,
  onePerCell,
  restrictedCells,
  splitPoint,
} from "../geometry/restricted_voronoi.ts";
import { thin } from "../geometry/thinning.ts";
import { distanceAt } from "../geometry/vector.ts";
import { safeContraction } from "./contraction.ts";
import type { MedialDomain } from "./medial_domain.ts";

/**
 * The first revision: a site on each further interface. The dual keeps the axis's loops exactly when no cell closes a
 * loop by itself, and all the ways from one site to its neighbour go round the same handles.
 */
function interfaceSplits({ axis, graph, classes }: MedialDomain, cells: Cells): number[] {
  if (classes.every((loop) => loop === 0n)) return [];
  const { site, parent, order } = cells, { edges, positions } = axis;
  // The handles that the way from each vertex's site goes round.
  const fromSite = new Array<bigint>(site.length).fill(0n);
  for (const v of order) {
    if (parent[v] >= 0) fromSite[v] = fromSite[parent[v]] ^ classes[edgeBetween(graph, v, parent[v])];
  }
  const detour = (e: number): number =>
    distanceAt(positions, edges[2 * e], site[edges[2 * e]]) +
    distanceAt(positions, edges[2 * e + 1], site[edges[2 * e + 1]]);
  // For each pair of cells, the most direct edge of each class.
  const interfaces = new Map<number, Map<bigint, number>>();
  for (let e = 0; e < classes.length; e++) {
    const u = edges[2 * e], v = edges[2 * e + 1];
    const way = fromSite[u] ^ classes[e] ^ fromSite[v];
    if (site[u] === site[v] && !way) continue;
    const pair = edgeKey(site[u], site[v]);
    const ways = interfaces.get(pair) ?? new Map<bigint, number>();
    if (!ways.has(way) || detour(e) < detour(ways.get(way)!)) ways.set(way, e);
    interfaces.set(pair, ways);
  }
  return [...interfaces.values()].flatMap((ways) => {
    const [direct, ...further] = [...ways.values()].sort((e, f) => detour(e) - detour(f));
    const closesLoop = site[edges[2 * direct]] === site[edges[2 * direct + 1]];
    const surplus = closesLoop ? [direct] : further;
    return surplus.flatMap((e) => splitPoint(positions, cells, [edges[2 * e], edges[2 * e + 1]]) ?? []);
  });
}

/** The second revision: a site where the cells meet, for each element that leaves the shape or cuts across a handle. */
function outsideSplits(domain: MedialDomain, cells: Cells, dual: readonly DualSimplex[]): number[] {
  return dual.flatMap(({ simplex, meeting }) => {
    const sound = domain.holds(simplex) && (simplex.length === 3 || domain.sweeps(simplex[0], meeting[0], simplex[1]));
    return sound ? [] : splitPoint(domain.axis.positions, cells, meeting) ?? [];
  });
}

/** Merges away the added vertices that turn out not to be needed once all are in place. */
function dropSpare(domain: MedialDomain, complex: Complex, added: readonly number[]): void {
  const { positions } = domain.axis;
  for (const a of added) {
    const away = (v: number): number => distanceAt(positions, a, v);
    for (const b of complex.neighbours(a).sort((u, v) => away(u) - away(v))) {
      const edit = safeContraction(domain, complex, a, b);
      if (!edit) continue;
      complex.apply(edit);
      break;
    }
  }
}

/** A site for a piece of the axis that has none, at its largest ball. */
function siteForBarePiece({ radii }: MedialMesh, { site }: Cells): number {
  const unreached = [...site.keys()].filter((v) => site[v] < 0);
  return unreached.reduce((u, v) => radii[u] >= radii[v] ? u : v);
}

/**
 * A skeleton inside the solid, with the axis's pieces and loops, on the sites and the vertices that revision adds.
 * Revision ends at the latest when every vertex is a site, and the dual is the axis itself. A caller that has the
 * sites' cells already can pass them.
 */
export function skeletonOfSites(domain: MedialDomain, given: readonly number[], givenCells?: Cells): Complex {
  const { solid, axis, graph } = domain;
  const sites = [...new Set(given)];
  const givenCount = sites.length;
  const cellsOfSites = (): Cells => restrictedCells(axis.positions, graph, sites);
  for (let cells = givenCells ?? cellsOfSites();; cells = cellsOfSites()) {
    if (cells.order.length < axis.radii.length) {
      sites.push(siteForBarePiece(axis, cells));
      continue;
    }
    const dual = dualSimplices(axis, cells);
    const splits = onePerCell(cells, [...interfaceSplits(domain, cells), ...outsideSplits(domain, cells, dual)]);
    sites.push(...splits);
    if (splits.length > 0) continue;
    const complex = new Complex([...sites.map((v) => [v]), ...dual.map(({ simplex }) => simplex)]);
    thin(solid, axis, complex);
    dropSpare(domain, complex, sites.slice(givenCount));
    return complex;
  }
}
