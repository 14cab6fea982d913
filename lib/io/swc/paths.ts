import TinyQueue from "tinyqueue";
import type { Network } from "./network.ts";

/** The cheapest path from every node of a network to a set of sources that grows. */
export class Paths {
  readonly costs: Float64Array;
  readonly lengths: Float64Array;
  /** The next node towards a source, or −1. */
  readonly next: Int32Array;

  constructor(private readonly network: Network) {
    const count = network.nodes.length;
    this.costs = new Float64Array(count).fill(Infinity);
    this.lengths = new Float64Array(count);
    this.next = new Int32Array(count).fill(-1);
  }

  /** Returns the nodes whose paths changed, each after its `next`. */
  addSources(sources: readonly number[]): number[] {
    const { costs, lengths, next } = this, { links, graph: { starts, neighbours, edges } } = this.network;
    for (const source of sources) {
      costs[source] = lengths[source] = 0;
      next[source] = -1;
    }
    const queue = new TinyQueue(sources.map((node) => ({ node, cost: 0 })), (a, b) => a.cost - b.cost);
    const changed: number[] = [];
    for (let top = queue.pop(); top; top = queue.pop()) {
      const { node, cost } = top;
      if (cost > costs[node]) continue;
      changed.push(node);
      for (let i = starts[node]; i < starts[node + 1]; i++) {
        const other = neighbours[i], link = links[edges[i]];
        if (!(cost + link.cost < costs[other])) continue;
        costs[other] = cost + link.cost;
        lengths[other] = lengths[node] + link.length;
        next[other] = node;
        queue.push({ node: other, cost: costs[other] });
      }
    }
    return changed;
  }

  /** The nodes from this one to its source. */
  from(node: number): number[] {
    const path: number[] = [];
    for (let at = node; at >= 0; at = this.next[at]) path.push(at);
    return path;
  }
}
