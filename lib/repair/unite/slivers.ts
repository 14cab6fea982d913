/** Clears up after cutting, which leaves slivers, and necks and tunnels of no width. */
import { type Mesh, nextHalfedge, triangleAt } from "../../geometry/mesh.ts";
import { degenerateTriangles, removeDegenerate } from "../degenerate.ts";
import { keepTriangles } from "../draft.ts";
import { branchingEdges, edgeRings } from "../edges.ts";
import { splitPinches } from "../manifoldness.ts";
import { SurfaceEditor } from "../surface_editor.ts";
import { MOST_ROUNDS } from "../tolerances.ts";

/** Drops null triangles, and pairs on the same corners that face opposite ways. A closed surface stays closed. */
function cancelOpposites(mesh: Mesh): void {
  const { triangles } = mesh, dropped = new Set<number>();
  keepTriangles(mesh, (t) => new Set(triangleAt(triangles, t)).size === 3);
  const apex = (h: number): number => triangles[nextHalfedge(nextHalfedge(h))];
  for (const edge of branchingEdges(edgeRings(mesh))) {
    for (const h of edge) {
      const g = edge.find((g) => apex(g) === apex(h) && triangles[g] !== triangles[h] && !dropped.has(g / 3 | 0));
      if (g !== undefined && !dropped.has(h / 3 | 0)) dropped.add(h / 3 | 0).add(g / 3 | 0);
    }
  }
  keepTriangles(mesh, (t) => !dropped.has(t));
}

/**
 * A sliver that can be neither collapsed nor flipped lies on a loop of three edges with no area, round a neck or a
 * tunnel. Doing so regardless shuts the loop to a pinch, which is then split. Returns whether there were any.
 */
function shutLoops(mesh: Mesh, slivers: number[], tolerance: number): boolean {
  const editor = new SurfaceEditor(mesh), { triangles } = mesh, touched = new Set<number>();
  for (const t of slivers) {
    const [short, , long] = [3 * t, 3 * t + 1, 3 * t + 2].sort((g, h) => editor.length(g) - editor.length(h));
    const isNeedle = editor.length(short) <= 2 * tolerance, h = isNeedle ? short : long, corners = editor.quad(h);
    if (corners.some((v) => touched.has(v)) || (!isNeedle && editor.canFlip(h))) continue;
    for (const v of corners) touched.add(v);
    if (!isNeedle) editor.flip(h);
    else for (const g of editor.around(h)) triangles[g] = corners[1];
  }
  if (touched.size === 0) return false;
  cancelOpposites(mesh);
  splitPinches(mesh, edgeRings(mesh));
  return true;
}

/** Makes a manifold of a closed surface, without triangles lower than the tolerance as far as they can be removed. */
export function removeSlivers(mesh: Mesh, tolerance: number): void {
  splitPinches(mesh, edgeRings(mesh));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    removeDegenerate(mesh, degenerateTriangles(mesh, tolerance), tolerance);
    if (!shutLoops(mesh, degenerateTriangles(mesh, tolerance), tolerance)) return;
  }
}
