import { counted } from "../../base/words.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { triangleAreas } from "../../geometry/mesh.ts";
import { pointAt } from "../../geometry/vector.ts";
import { append, type Draft } from "../draft.ts";
import { branchingEdges, edgeRings, patchRoots, patchTotals } from "../edges.ts";
import { tangledEdges, windConsistently } from "../manifoldness.ts";

/**
 * Where three or more patches share an edge that no oriented surface can have, the two largest stay joined and the
 * others get vertices of their own, to be closed as parts. Returns the edge rings.
 */
export function detachBranches(draft: Draft, rings: Int32Array): Int32Array {
  const tangled = tangledEdges(draft, rings).filter((edge) => edge.length > 2);
  if (tangled.length === 0) return rings;
  const roots = patchRoots(rings), areas = patchTotals(roots, triangleAreas(draft));
  const patchOf = (h: number): number => roots[h / 3 | 0], isTangled = new Set(tangled.flat());
  const parts = new DisjointSets(roots.length);
  for (const edge of branchingEdges(rings)) {
    const patches = edge.map(patchOf).sort((a, b) => areas[b] - areas[a] || a - b);
    for (const patch of isTangled.has(edge[0]) ? [patches[1]] : patches) parts.union(patches[0], patch);
  }
  // The first part to come keeps a vertex, and each other one gets a copy.
  const { positions, triangles } = draft, count = positions.length / 3, owners = new Int32Array(count).fill(-1);
  const loose = new Set(tangled.flat().map((h) => parts.find(patchOf(h))));
  const copies = new Map<number, number>(), coordinates: number[] = [];
  triangles.forEach((v, h) => {
    const part = loose.has(parts.find(patchOf(h))) ? parts.find(patchOf(h)) : roots.length, key = part * count + v;
    if (owners[v] < 0) owners[v] = part;
    if (owners[v] === part) return;
    if (!copies.has(key)) {
      copies.set(key, count + copies.size);
      coordinates.push(...pointAt(positions, v));
    }
    triangles[h] = copies.get(key)!;
  });
  if (copies.size === 0) return rings;
  append(draft, coordinates, []);
  draft.repairs.push(`took apart the patches at ${counted(tangled.length, "non-manifold edge")}`);
  return windConsistently(draft, edgeRings(draft));
}
