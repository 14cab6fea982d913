import TinyQueue from "tinyqueue";
import type { Graph } from "./graph.ts";
import { distanceAt } from "./vector.ts";

/** Dijkstra's method: the cheapest path from every vertex of a graph to a set of sources that may grow. */
export class ShortestPaths {
  /** Infinite where no source can be reached. */
  readonly costs: Float64Array;
  /** The next vertex towards a source, or −1. */
  readonly next: Int32Array;
  /** The edge that leads there. */
  readonly edges: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly costOf: (from: number, to: number, edge: number) => number,
  ) {
    const count = graph.starts.length - 1;
    this.costs = new Float64Array(count).fill(Infinity);
    this.next = new Int32Array(count).fill(-1);
    this.edges = new Int32Array(count).fill(-1);
  }

  /** Paths whose cost is their length. */
  static along(graph: Graph, positions: Float64Array): ShortestPaths {
    return new ShortestPaths(graph, (from, to) => distanceAt(positions, from, to));
  }

  /** Returns the vertices whose paths changed, each after its `next`. */
  addSources(sources: readonly number[]): number[] {
    const { costs, next, graph: { starts, neighbours, edges } } = this;
    for (const source of sources) {
      costs[source] = 0;
      next[source] = -1;
    }
    const queue = new TinyQueue(sources.map((vertex) => ({ vertex, cost: 0 })), (a, b) => a.cost - b.cost);
    const changed: number[] = [];
    for (let top = queue.pop(); top; top = queue.pop()) {
      const { vertex, cost } = top;
      if (cost > costs[vertex]) continue;
      changed.push(vertex);
      for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
        const other = neighbours[i];
        const through = cost + this.costOf(vertex, other, edges[i]);
        if (!(through < costs[other])) continue;
        costs[other] = through;
        next[other] = vertex;
        this.edges[other] = edges[i];
        queue.push({ vertex: other, cost: through });
      }
    }
    return changed;
  }

  /** The vertices from this one to its source. */
  from(vertex: number): number[] {
    const path: number[] = [];
    for (let at = vertex; at >= 0; at = this.next[at]) path.push(at);
    return path;
  }
}
