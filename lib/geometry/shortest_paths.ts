import FlatQueue from "flatqueue";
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
    const queue = new FlatQueue(), changed: number[] = [];
    for (const source of sources) {
      costs[source] = 0;
      next[source] = -1;
      queue.push(source, 0);
    }
    while (queue.length > 0) {
      const cost = queue.peekValue()!, vertex = queue.pop()!;
      if (cost > costs[vertex]) continue;
      changed.push(vertex);
      for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
        const other = neighbours[i];
        const through = cost + this.costOf(vertex, other, edges[i]);
        if (!(through < costs[other])) continue;
        costs[other] = through;
        next[other] = vertex;
        this.edges[other] = edges[i];
        queue.push(other, through);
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
