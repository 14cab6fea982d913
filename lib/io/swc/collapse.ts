/** A skeleton as trees. Its curves stay, and each sheet gives way to curves through its middle. */
import { elementsOf, type MedialMesh } from "../../geometry/medial_mesh.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { loopsOf } from "./loops.ts";
import { type Network, networkOf, type Node } from "./network.ts";
import { Paths } from "./paths.ts";

interface Forest {
  nodes: Node[];
  /** The neighbours of each node that is in a tree. */
  joins: Map<number, number[]>;
  /** The skeleton's vertices round each loop that was cut. */
  loops: number[][];
}

/** A straight rim lies 1 depth from its sheet's middle, and a right-angled corner √2. Only corners get a branch. */
const CORNER_DEPTHS = 1.25;

/** How far from a curve a sheet's vertex may lie and need no branch of its own. */
const reachOf = ({ depth, radius }: Node): number => Math.max(radius, CORNER_DEPTHS * depth + radius / 2);

class Growth {
  readonly joins = new Map<number, number[]>();
  private readonly paths: Paths;
  /** For each sheet, the vertices that no curve has come near yet. */
  private readonly far: Map<number, Node[]>;

  constructor(private readonly network: Network, vertexCount: number) {
    this.paths = new Paths(network);
    const inSheets = network.nodes.slice(0, vertexCount).filter(({ sheet }) => sheet >= 0);
    this.far = Map.groupBy(inSheets, ({ sheet }) => sheet);
  }

  /** Adds a path as far as its first node that is in a tree already. */
  add(path: readonly number[]): void {
    const meets = path.findIndex((node) => this.joins.has(node)), fresh = meets < 0 ? path : path.slice(0, meets);
    for (const node of fresh) this.joins.set(node, []);
    fresh.forEach((node, i) => i + 1 < path.length && this.join(node, path[i + 1]));
    this.paths.addSources(fresh);
  }

  /** The farthest first, so that the others branch off a trunk and do not run beside it. */
  reach(vertices: readonly number[]): void {
    const { lengths } = this.paths;
    for (const v of vertices.toSorted((a, b) => lengths[b] - lengths[a])) this.add(this.paths.from(v));
  }

  reachCorners(): void {
    const { lengths } = this.paths;
    for (const sheet of this.far.keys()) {
      while (true) {
        const left = this.far.get(sheet)!.map(({ vertex }) => vertex).filter((v) => !this.joins.has(v));
        if (left.length === 0) break;
        const farthest = left.reduce((a, b) => lengths[b] > lengths[a] ? b : a);
        this.add(this.paths.from(farthest));
      }
    }
  }

  private join(a: number, b: number): void {
    this.joins.get(a)!.push(b);
    this.joins.get(b)!.push(a);
    const from = this.network.nodes[a], to = this.network.nodes[b], far = this.far.get(from.sheet);
    if (!far || from.sheet !== to.sheet) return;
    const segment = Float64Array.of(...from.point, ...to.point), foot = newFoot();
    const isFar = ({ point }: Node): boolean => {
      const gap = closestOnSimplex(segment, ...point, foot), along = foot[3];
      return gap > (1 - along) * reachOf(from) + along * reachOf(to);
    };
    this.far.set(from.sheet, far.filter(isFar));
  }
}

export function collapseToForest(skeleton: MedialMesh): Forest {
  const network = networkOf(skeleton), { nodes } = network, vertexCount = skeleton.radii.length;
  const widthOf = (node: number): number => nodes[node].depth + nodes[node].radius;
  const outward = new Paths(network), pieces: number[][] = [];
  for (const node of [...nodes.keys()].sort((a, b) => widthOf(b) - widthOf(a))) {
    if (outward.costs[node] === Infinity) pieces.push(outward.addSources([node]));
  }

  const loops = loopsOf(skeleton, network, outward, pieces.flat()), growth = new Growth(network, vertexCount);
  for (const end of loops.flatMap(({ ends }) => ends)) growth.add(outward.from(end));
  // A tree that began in the middle of a sheet could be left with a stub there, so it begins at a far end.
  for (const piece of pieces.filter(([widest]) => !growth.joins.has(widest))) {
    const vertices = piece.filter((node) => node < vertexCount);
    growth.add([vertices.reduce((a, b) => outward.lengths[b] > outward.lengths[a] ? b : a)]);
  }
  growth.reach(elementsOf(skeleton).filter(({ length }) => length === 2).flat());
  growth.reachCorners();
  return { nodes, joins: growth.joins, loops: loops.map(({ vertices }) => vertices) };
}
