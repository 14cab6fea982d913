/** The loops that a tree has to cut. A cycle that faces fill is none. */
import { edgeBetween, graphOf } from "../../geometry/graph.ts";
import { homology, Span } from "../../geometry/homology.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Link, Network, Node } from "./network.ts";
import type { Paths } from "./paths.ts";

export interface Loop {
  /** The nodes on the two sides of the cut. Their paths make up the rest of the loop. */
  ends: [number, number];
  /** The skeleton's vertices round it, in order. */
  vertices: number[];
}

/** The vertices of a closed walk whose class is `whole`, without the detours that go round no hole. */
function withoutDetours(walk: readonly Node[], whole: bigint, classOf: (a: Node, b: Node) => bigint): number[] {
  const kept: { vertex: number; sum: bigint }[] = [];
  let sum = 0n, previous = walk[0];
  for (const node of walk) {
    sum ^= classOf(previous, node);
    previous = node;
    const visitWith = (wanted: bigint): number =>
      kept.findIndex((at) => at.vertex === node.vertex && at.sum === wanted);
    const start = visitWith(sum ^ whole), detour = visitWith(sum);
    if (start >= 0) return kept.slice(start).map(({ vertex }) => vertex);
    if (detour >= 0) kept.length = detour;
    kept.push({ vertex: node.vertex, sum });
  }
  return kept.map(({ vertex }) => vertex);
}

/** The cheapest independent loops that one link closes among the paths. `order` has each node after its `next`. */
export function loopsOf(skeleton: MedialMesh, { nodes, links }: Network, paths: Paths, order: number[]): Loop[] {
  const { classes } = homology(skeleton), graph = graphOf(skeleton.radii.length, skeleton.edges);
  const classOf = (a: Node, b: Node): bigint => classes[edgeBetween(graph, a.vertex, b.vertex)] ?? 0n;
  const toSource = nodes.map(() => 0n);
  for (const node of order) {
    const next = paths.next[node];
    if (next >= 0) toSource[node] = toSource[next] ^ classOf(nodes[node], nodes[next]);
  }
  const closed = ({ ends: [a, b] }: Link): bigint => toSource[a] ^ classOf(nodes[a], nodes[b]) ^ toSource[b];
  const costOf = ({ ends: [a, b], cost }: Link): number => paths.costs[a] + cost + paths.costs[b];
  const candidates = links.filter((link) => closed(link) !== 0n).sort((p, q) => costOf(p) - costOf(q));
  const span = new Span(), cuts = candidates.filter((link) => span.add(closed(link)));
  return cuts.map((cut) => {
    const [a, b] = cut.ends, walk = [...paths.from(a), ...paths.from(b).reverse()].map((node) => nodes[node]);
    return { ends: cut.ends, vertices: withoutDetours(walk, closed(cut), classOf) };
  });
}
