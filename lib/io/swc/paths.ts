import { ShortestPaths } from "../../geometry/shortest_paths.ts";
import type { Network } from "./network.ts";

/** The cheapest paths in a network, with their lengths. */
export class Paths extends ShortestPaths {
  readonly lengths: Float64Array;

  constructor(private readonly network: Network) {
    super(network.graph, (_from, _to, link) => network.links[link].cost);
    this.lengths = new Float64Array(network.nodes.length);
  }

  override addSources(sources: readonly number[]): number[] {
    const { lengths, next, edges, network: { links } } = this;
    const changed = super.addSources(sources);
    for (const node of changed) lengths[node] = next[node] < 0 ? 0 : lengths[next[node]] + links[edges[node]].length;
    return changed;
  }
}
