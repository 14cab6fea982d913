/** Shells that the file joins only at a point, or by surface that encloses nothing, are joined by a neck. */
import { sameVertices } from "../../geometry/coincident.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { joinMeshes, type Mesh, shells, triangleAt } from "../../geometry/mesh.ts";
import { edgeGraph } from "../../geometry/mesh_graph.ts";
import { distanceAt, pointAt } from "../../geometry/vector.ts";
import { shellIndices, turned } from "../draft.ts";
import { hullAbout } from "../offsets.ts";
import { openingsOf } from "../pinches.ts";

/** A neck's radius, in units of how far a pinched vertex would be moved. Its faces lie at a third of this. */
const RADIUS = 6;

/** The solid's vertices at one place, or at two that the file joins by edges. */
interface Link {
  vertices: number[];
  length: number;
}

function linksOf(solid: Mesh, shellOf: Uint32Array, file: Mesh): Link[] {
  const both = joinMeshes([solid, file]), same = sameVertices(both.positions);
  const copies = Map.groupBy(shellOf.keys(), (v) => same[v]), queue = [...copies.keys()];
  const links = [...copies.values()].filter(({ length }) => length > 1).map((vertices) => ({ vertices, length: 0 }));
  // Each vertex of the file goes with the solid's vertex that is fewest edges away.
  const nearest = Int32Array.from(same, (v) => copies.has(v) ? v : -1);
  const corners = both.triangles.subarray(solid.triangles.length).map((v) => same[v]);
  const { starts, neighbours } = edgeGraph(corners, same.length);
  for (const u of queue) {
    for (const v of neighbours.subarray(starts[u], starts[u + 1])) {
      if (nearest[v] < 0) {
        nearest[v] = nearest[u];
        queue.push(v);
      }
      const a = nearest[u], b = nearest[v];
      if (shellOf[a] >= shellOf[b]) continue;
      links.push({ vertices: [...copies.get(a)!, ...copies.get(b)!], length: distanceAt(solid.positions, a, b) });
    }
  }
  return links;
}

/**
 * The shortest necks that join the shells without closing a loop. A neck of solid joins parts. At a pinch, one of air
 * vents a cavity; it is inside out. The solid uses all its vertices.
 */
export function necksFor(solid: Mesh, file: Mesh): Mesh[] {
  const { positions, triangles } = solid, all = shells(solid);
  if (all.length < 2) return [];
  const shellOf = new Uint32Array(positions.length / 3), openings = openingsOf(solid);
  shellIndices(solid).forEach((shell, t) => triangleAt(triangles, t).forEach((v) => shellOf[v] = shell));
  const joined = new DisjointSets(all.length), necks: Mesh[] = [];
  for (const { vertices, length } of linksOf(solid, shellOf, file).sort((a, b) => a.length - b.length)) {
    const met = vertices.map((v) => shellOf[v]), volumes = met.map((i) => all[i].volume);
    if (new Set(met.map((i) => joined.find(i))).size < met.length) continue;
    if (length > 0 && Math.min(...volumes) < 0) continue;
    for (const i of met) joined.union(met[0], i);
    const radius = RADIUS * Math.max(...vertices.map((v) => openings[v]));
    const neck = hullAbout(vertices.map((v) => pointAt(positions, v)), radius);
    // If the smaller shell is a cavity, solid separates the two shells, and so the neck is of air.
    const least = volumes.reduce((a, b) => Math.abs(b) < Math.abs(a) ? b : a);
    necks.push(least < 0 ? turned(neck) : neck);
  }
  return necks;
}
