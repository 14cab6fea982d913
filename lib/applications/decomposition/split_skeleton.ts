/** The paper's rule: a skeleton falls apart where its dimension changes and where it is not a manifold. */
import { Complex, keyOf, sidesOf } from "../../geometry/complex.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import type { MedialMesh, Simplex } from "../../geometry/medial_mesh.ts";

/** A manifold piece of a skeleton: a lone vertex, the edges of a curve, or the faces of a sheet. */
export type Branch = Simplex[];

export const isSheet = (branch: Branch): boolean => branch[0].length === 3;

/**
 * Two edges continue each other through a vertex that lies in nothing else, and two faces through a side that lies in
 * nothing else. Every other meeting is a joint: a fork, a curve on a sheet, sheets that touch in a vertex, or a seam.
 */
export function splitSkeleton(skeleton: MedialMesh): Branch[] {
  const complex = Complex.of(skeleton);
  const cells = complex.elements().filter((s) => s.length > 1 || complex.star(s[0]).length === 1);
  const index = new Map(cells.map((s, i) => [keyOf(s), i])), sets = new DisjointSets(cells.length);
  cells.forEach((cell, i) => {
    for (const side of sidesOf(cell)) {
      const around = side.length === 2 ? complex.facesOn(side) : complex.star(side[0]).filter((s) => s.length > 1);
      if (around.length === 2) { for (const other of around) sets.union(i, index.get(keyOf(other))!); }
    }
  });
  return [...Map.groupBy(cells, (_, i) => sets.find(i)).values()];
}

/** For each skeleton vertex, the branches that hold it, in ascending order. */
export function branchesAtVertices(skeleton: MedialMesh, branches: readonly Branch[]): number[][] {
  const at = Array.from(skeleton.radii, (): number[] => []);
  branches.forEach((branch, b) => new Set(branch.flat()).forEach((v) => at[v].push(b)));
  return at;
}
