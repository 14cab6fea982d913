/** The curve skeleton of local separators (LS), on the mesh's edge graph. */
import { median } from "simple-statistics";
import { seededRandom } from "../../base/random.ts";
import { Complex, distinct, sidesOf } from "../../geometry/complex.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { breadthFirst, type Graph, graphOf } from "../../geometry/graph.ts";
import { edgeKey, type MedialMesh, type Simplex, simplices } from "../../geometry/medial_mesh.ts";
import { type Mesh, nextHalfedge } from "../../geometry/mesh.ts";
import { ShortestPaths } from "../../geometry/shortest_paths.ts";
import { centroid, distance, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { withCliques } from "../cliques.ts";
import { medialMethod } from "../medial_method.ts";
import type { MedialMethod } from "../method.ts";
import { findSeparators, packSeparators } from "./separators.ts";

interface Node {
  centre: Vec3;
  radius: number;
}

/** Each edge of a closed mesh once. */
function edgesOf({ triangles }: Mesh): number[] {
  const pairs: number[] = [];
  triangles.forEach((v, h) => v < triangles[nextHalfedge(h)] && pairs.push(v, triangles[nextHalfedge(h)]));
  return pairs;
}

/** The set nearest to each vertex. A component without a separator becomes a set of its own. */
function nearestSets(positions: Float64Array, graph: Graph, sets: readonly number[][]): Int32Array {
  const { starts } = graph, owners = new Int32Array(positions.length / 3).fill(-1);
  sets.forEach((set, owner) => set.forEach((v) => owners[v] = owner));
  const paths = ShortestPaths.along(graph, positions);
  for (const v of paths.addSources(sets.flat())) if (paths.next[v] >= 0) owners[v] = owners[paths.next[v]];
  for (let v = 0, owner = sets.length; v < owners.length; v++) {
    if (owners[v] >= 0 || starts[v] === starts[v + 1]) continue;
    for (const u of breadthFirst(graph, v, Infinity)) owners[u] = owner;
    owner++;
  }
  return owners;
}

function nodesOf(positions: Float64Array, owners: Int32Array): Node[] {
  const members: Vec3[][] = [];
  owners.forEach((owner, v) => owner >= 0 && (members[owner] ??= []).push(pointAt(positions, v)));
  return members.map((points) => {
    const centre = centroid(points);
    return { centre, radius: median(points.map((p) => distance(p, centre))) };
  });
}

/** The 3-cliques, grouped where they share two nodes. */
function cliqueGroups(edges: readonly Simplex[]): Simplex[][] {
  const cliques = withCliques(edges).simplices().filter(({ length }) => length === 3);
  const firstOn = new Map<number, number>();
  const groups = new DisjointSets(cliques.length);
  cliques.forEach((clique, i) => {
    for (const [a, b] of sidesOf(clique)) {
      groups.union(i, firstOn.get(edgeKey(a, b)) ?? i);
      firstOn.set(edgeKey(a, b), i);
    }
  });
  return [...Map.groupBy(cliques, (_, i) => groups.find(i)).values()];
}

/** Each group of cliques gives up its edges for a hub at the mean of its nodes. */
function withHubs(nodes: readonly Node[], edges: readonly Simplex[]): MedialMesh {
  const all = [...nodes], skeleton = new Complex([...nodes.map((_, v) => [v]), ...edges]);
  for (const group of cliqueGroups(edges)) {
    const members = [...new Set(group.flat())], hub = all.length;
    all.push({
      centre: centroid(members.map((v) => nodes[v].centre)),
      radius: members.reduce((sum, v) => sum + nodes[v].radius / members.length, 0),
    });
    skeleton.apply({ remove: distinct(group.flatMap(sidesOf)), add: members.map((v) => [v, hub]) });
  }
  return skeleton.toMesh({
    positions: Float64Array.from(all.flatMap(({ centre }) => centre)),
    radii: Float64Array.from(all, ({ radius }) => radius),
  });
}

/** Seeding takes quadratic time on shapes without limbs, so it ends once `maxSteps` vertices have been absorbed in all. */
export function lsMethod(maxSteps: number = 3e7): MedialMethod {
  return medialMethod("ls", async ({ mesh }, stages) => {
    const { positions } = mesh, count = positions.length / 3, pairs = edgesOf(mesh), graph = graphOf(count, pairs);
    const { separators, visited } = await stages.run(
      "separators",
      (checkpoint) => findSeparators(positions, graph, seededRandom(stages.seed), maxSteps, checkpoint),
    );
    if (visited < count) {
      stages.warnings.push(`the limit of ${maxSteps} steps ended seeding after ${visited} of ${count} vertices`);
    }
    return await stages.run("skeleton", () => {
      const owners = nearestSets(positions, graph, packSeparators(separators, count));
      const joins = simplices(pairs.map((v) => owners[v]), 2).filter(([a, b]) => a !== b);
      return withHubs(nodesOf(positions, owners), distinct(joins));
    });
  });
}
