/** Every way that a curve may take through a skeleton: along its edges in no face, and over a lattice on its faces. */
import { sidesOf } from "../../geometry/complex.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { type Graph, graphOf } from "../../geometry/graph.ts";
import { edgeKey, elementsOf, type MedialMesh, type Simplex, simplices } from "../../geometry/medial_mesh.ts";
import { bounds } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { addScaled, distance, lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";

export interface Node {
  point: Vec3;
  radius: number;
  /** The skeleton's vertex that it is, or the nearest corner of its face. */
  vertex: number;
  /** Which sheet it lies in, or −1. */
  sheet: number;
  /** How far it is from its sheet's rim. */
  depth: number;
}

export interface Link {
  ends: [number, number];
  length: number;
  /** The length, weighted up towards a rim so that cheap paths keep to the middle. */
  cost: number;
}

export interface Network {
  /** The skeleton's vertices come first, in their order. */
  nodes: Node[];
  links: Link[];
  graph: Graph;
}

/** A side is cut in so many parts. Both hold its middle; a dense medial axis is fine enough with the smaller. */
const FINE = 6, COARSE = 2, MOST_FINE_FACES = 1000;
/** From a lattice point to its twelve nearest, each pair once. */
const STEPS = [[1, 0], [0, 1], [1, -1], [1, 1], [2, -1], [1, -2]];
/** Shares of a sheet's size: the depth all over one without a rim, and the least that a cost is reckoned with. */
const CLOSED_DEPTH = 0.25, LEAST_DEPTH = 1e-3;

/** The faces, grouped where they touch. */
function sheetsOf({ radii, faces }: MedialMesh): Simplex[][] {
  const sets = new DisjointSets(radii.length), all = simplices(faces, 3);
  for (const [a, b, c] of all) {
    sets.union(a, b);
    sets.union(a, c);
  }
  return [...Map.groupBy(all, ([a]) => sets.find(a)).values()];
}

function depthIn(positions: Float64Array, faces: readonly Simplex[], size: number): (p: Vec3) => number {
  const uses = Map.groupBy(faces.flatMap(sidesOf), ([a, b]) => edgeKey(a, b));
  const rim = [...uses.values()].filter(({ length }) => length === 1).flat();
  if (rim.length === 0) return (): number => CLOSED_DEPTH * size;
  const bvh = buildBvh({ positions, triangles: Uint32Array.from(rim.flatMap(([a, b]) => [a, b, b])) });
  return (p): number => distanceToSurface(bvh, ...p);
}

function addSheet(skeleton: MedialMesh, faces: Simplex[], sheet: number, nodes: Node[], links: Link[]): void {
  const { positions, radii } = skeleton, parts = skeleton.faces.length / 3 > MOST_FINE_FACES ? COARSE : FINE;
  const corners = [...new Set(faces.flat())], { size } = bounds(corners.flatMap((v) => nodes[v].point));
  const depthAt = depthIn(positions, faces, size), known = new Map<string, number>(), linked = new Set<number>();
  for (const v of corners) Object.assign(nodes[v], { sheet, depth: depthAt(nodes[v].point) });

  const nodeAt = (face: Simplex, weights: number[]): number => {
    const vertex = face[weights.indexOf(Math.max(...weights))];
    if (weights.includes(parts)) return vertex;
    // Faces that share a side name its points alike.
    const key = face.flatMap((v, k) => weights[k] > 0 ? [v, weights[k]] : []).join();
    if (known.has(key)) return known.get(key)!;
    const point = face.reduce<Vec3>((sum, v, k) => addScaled(sum, nodes[v].point, weights[k] / parts), [0, 0, 0]);
    const radius = face.reduce((sum, v, k) => sum + radii[v] * weights[k], 0) / parts;
    known.set(key, nodes.length);
    return nodes.push({ point, radius, vertex, sheet, depth: depthAt(point) }) - 1;
  };
  const link = (a: number, b: number): void => {
    if (linked.has(edgeKey(a, b))) return;
    linked.add(edgeKey(a, b));
    const length = distance(nodes[a].point, nodes[b].point);
    const depth = depthAt(lerp(nodes[a].point, nodes[b].point, 0.5)) / size || 0;
    links.push({ ends: [a, b], length, cost: length / (depth + LEAST_DEPTH) ** 2 });
  };
  for (const face of faces) {
    for (let i = 0; i <= parts; i++) {
      for (let j = 0; i + j <= parts; j++) {
        const from = nodeAt(face, [i, j, parts - i - j]);
        const around = STEPS.map(([di, dj]) => [i + di, j + dj, parts - i - di - j - dj]);
        for (const weights of around) if (Math.min(...weights) >= 0) link(from, nodeAt(face, weights));
      }
    }
  }
}

export function networkOf(skeleton: MedialMesh): Network {
  const nodes = Array.from(
    skeleton.radii,
    (radius, vertex): Node => ({ point: pointAt(skeleton.positions, vertex), radius, vertex, sheet: -1, depth: 0 }),
  );
  const links = elementsOf(skeleton).filter(({ length }) => length === 2).map(([a, b]): Link => {
    const length = distance(nodes[a].point, nodes[b].point);
    return { ends: [a, b], length, cost: length };
  });
  sheetsOf(skeleton).forEach((faces, sheet) => addSheet(skeleton, faces, sheet, nodes, links));
  return { nodes, links, graph: graphOf(nodes.length, links.flatMap(({ ends }) => ends)) };
}
