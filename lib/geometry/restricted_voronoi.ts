/** Voronoi cells of sites, restricted to a medial mesh, and their dual (paper 5.1). */
import FlatQueue from "flatqueue";
import type { Graph } from "./graph.ts";
import type { MedialMesh, Simplex } from "./medial_mesh.ts";
import { distanceAt } from "./vector.ts";

export interface Cells {
  /** The site of each vertex, or −1 on a piece of the mesh that has none. */
  site: Int32Array;
  /** The vertex by which its cell reached each vertex, or −1 at a site. */
  parent: Int32Array;
  /** The vertices, each after its parent. */
  order: number[];
}

/**
 * Each vertex goes to the nearest site that can reach it through its own cell. That is the restricted Voronoi diagram
 * wherever its cells are connected; a piece cut off from its site goes to the cells that border it. Vertices
 * that have a `site` already keep it, and `order` leaves them out.
 */
export function restrictedCells(
  positions: Float64Array,
  { starts, neighbours }: Graph,
  sites: readonly number[],
  site: Int32Array = new Int32Array(positions.length / 3).fill(-1),
): Cells {
  const count = site.length;
  const parent = new Int32Array(count).fill(-1), order: number[] = [];
  // A cell claims the vertices beside it by their distance from its site. Each edge makes one claim at most.
  const bestClaim = new Float64Array(count).fill(Infinity);
  const claims = new FlatQueue(sites.length + neighbours.length / 2);
  for (const v of sites) {
    bestClaim[v] = -1;
    claims.push(v, -1);
  }
  while (claims.length > 0) {
    const v = claims.pop()!;
    if (site[v] >= 0) continue;
    site[v] = parent[v] < 0 ? v : site[parent[v]];
    order.push(v);
    for (let i = starts[v]; i < starts[v + 1]; i++) {
      const u = neighbours[i];
      if (site[u] >= 0) continue;
      const distance = distanceAt(positions, u, site[v]);
      if (!(distance < bestClaim[u])) continue;
      bestClaim[u] = distance;
      parent[u] = v;
      claims.push(u, distance);
    }
  }
  return { site, parent, order };
}

/** An edge between two sites whose cells meet, or a face between three. */
export interface DualSimplex {
  simplex: Simplex;
  /** The vertices of the mesh's edge or face, among those where the cells meet, that is nearest to the sites. */
  meeting: number[];
}

/** Those that have a site among the vertices of `order`. */
export function dualSimplices({ positions, edges, faces }: MedialMesh, { site, order }: Cells): DualSimplex[] {
  const found: (DualSimplex & { detour: number })[] = [];
  // Each is also listed at its least site, which has only a few.
  const listed = new Map<number, typeof found>();
  const isNew = new Uint8Array(site.length);
  for (let k = 0; k < order.length; k++) isNew[order[k]] = 1;
  const away = (v: number): number => distanceAt(positions, v, site[v]);
  // An edge repeats its second vertex.
  const record = (u: number, v: number, w: number): void => {
    const least = Math.min(site[u], site[v], site[w]), greatest = Math.max(site[u], site[v], site[w]);
    const middle = v === w ? greatest : site[u] + site[v] + site[w] - least - greatest;
    const detour = away(u) + away(v) + (v === w ? 0 : away(w));
    const list = listed.get(least) ?? listed.set(least, []).get(least)!;
    let k = 0;
    while (k < list.length && (list[k].simplex[1] !== middle || list[k].simplex.at(-1) !== greatest)) k++;
    if (k === list.length) {
      list.push({ simplex: v === w ? [least, greatest] : [least, middle, greatest], meeting: [], detour: Infinity });
      found.push(list[k]);
    }
    if (detour >= list[k].detour) return;
    list[k].meeting = v === w ? [u, v] : [u, v, w];
    list[k].detour = detour;
  };
  for (let i = 0; i < edges.length; i += 2) {
    const u = edges[i], v = edges[i + 1];
    if (isNew[u] | isNew[v] && site[u] !== site[v]) record(u, v, v);
  }
  for (let i = 0; i < faces.length; i += 3) {
    const u = faces[i], v = faces[i + 1], w = faces[i + 2];
    if (isNew[u] | isNew[v] | isNew[w] && site[u] !== site[v] && site[v] !== site[w] && site[w] !== site[u]) {
      record(u, v, w);
    }
  }
  return found;
}

/** Of some vertices, the one farthest from its site, where a new site splits the cells; none if all are sites. */
export function splitPoint(positions: Float64Array, { site }: Cells, vertices: readonly number[]): number | undefined {
  const away = (v: number): number => distanceAt(positions, v, site[v]);
  return vertices.filter((v) => site[v] !== v).sort((a, b) => away(b) - away(a))[0];
}

/** Keeps the first of the new sites in each cell: one often removes several faults. */
export function onePerCell({ site }: Cells, vertices: readonly number[]): number[] {
  return [...new Map(vertices.toReversed().map((v) => [site[v], v])).values()];
}
