/** The loops that a tree has to cut. A cycle that faces fill is none. */
import { edgeBetween, graphOf } from "../../geometry/graph.ts";
import { homology, Span } from "../../geometry/homology.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Link, Network } from "./network.ts";
import type { Paths } from "./paths.ts";

export interface Loop {
  /** The nodes on the two sides of the cut. Their paths make up the rest of the loop. */
  ends: [number, number];
  /** The skeleton's vertices round it, from the cut on. */
  vertices: number[];
}

/** A closed walk without the stretches that it goes along and comes back by. */
function withoutReturns(walk: readonly number[]): number[] {
  const kept: number[] = [];
  for (const v of [...walk, walk[0]]) {
    if (v === kept.at(-2)) kept.pop();
    else if (v !== kept.at(-1)) kept.push(v);
  }
  while (kept.length > 3 && kept[1] === kept.at(-2)) {
    kept.shift();
    kept.pop();
  }
  return kept.slice(0, -1);
}

/** The cheapest independent loops that one link closes among the paths. `order` has each node after its `next`. */
export function loopsOf(skeleton: MedialMesh, { nodes, links }: Network, paths: Paths, order: number[]): Loop[] {
  const { classes } = homology(skeleton), graph = graphOf(skeleton.radii.length, skeleton.edges);
  const classOf = (a: number, b: number): bigint => classes[edgeBetween(graph, nodes[a].vertex, nodes[b].vertex)] ?? 0n;
  const toSource = nodes.map(() => 0n);
  for (const node of order) {
    const next = paths.next[node];
    if (next >= 0) toSource[node] = toSource[next] ^ classOf(node, next);
  }
  const closed = ({ ends: [a, b] }: Link): bigint => toSource[a] ^ classOf(a, b) ^ toSource[b];
  const costOf = ({ ends: [a, b], cost }: Link): number => paths.costs[a] + cost + paths.costs[b];
  const candidates = links.filter((link) => closed(link) !== 0n).sort((p, q) => costOf(p) - costOf(q));
  const span = new Span(), cuts = candidates.filter((link) => span.add(closed(link)));
  return cuts.map(({ ends }) => {
    const walk = [...paths.from(ends[0]), ...paths.from(ends[1]).reverse()];
    return { ends, vertices: withoutReturns(walk.map((node) => nodes[node].vertex)) };
  });
}
