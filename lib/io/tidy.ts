/** Clears up after booleans and contouring, which leave crumbs, slivers and the odd fold. */
import { buildBvh } from "../geometry/bvh.ts";
import { compactMesh, type Mesh, shells } from "../geometry/mesh.ts";
import { degenerateTriangles, removeDegenerate } from "./degenerate.ts";
import { keepTriangles } from "./draft.ts";
import { crossingTriangles } from "./self_intersections.ts";
import { SurfaceEditor } from "./surface_editor.ts";

/** Parts and cavities below this share of the largest part's volume are crumbs. */
const CRUMB = 1e-4;
const ROUNDS = 6;

function dropCrumbs(mesh: Mesh): void {
  const all = shells(mesh), largest = all.reduce((most, { volume }) => Math.max(most, volume), 0);
  const crumbs = new Set(all.flatMap(({ volume, triangles }) => Math.abs(volume) < CRUMB * largest ? triangles : []));
  keepTriangles(mesh, (t) => !crumbs.has(t));
}

/** Collapses the shortest side of each triangle given, where it is within reach and no collapse has just touched it. */
function collapseAway(mesh: Mesh, unwanted: number[], reach: number): void {
  const editor = new SurfaceEditor(mesh), touched = new Set<number>();
  for (const t of unwanted) {
    if (editor.twins[3 * t] < 0) continue;
    const h = [3 * t, 3 * t + 1, 3 * t + 2].sort((a, b) => editor.length(a) - editor.length(b))
      .find((g) => editor.length(g) <= reach && editor.canCollapse(g));
    if (h === undefined || touched.has(mesh.triangles[h]) || touched.has(editor.head(h))) continue;
    touched.add(editor.head(h));
    editor.collapse(h);
  }
  editor.finish();
}

/**
 * The closed manifold without crumbs, self-intersections or, as far as they can be removed, triangles lower than
 * `sliver`. Undefined if collapsing edges no longer than `reach` does not get rid of the self-intersections.
 */
export function tidy({ positions, triangles }: Mesh, sliver: number, reach: number): Mesh | undefined {
  const mesh = { positions, triangles: triangles.slice() };
  dropCrumbs(mesh);
  for (let round = 0; round < ROUNDS && mesh.triangles.length > 0; round++) {
    removeDegenerate(mesh, degenerateTriangles(mesh, sliver), sliver);
    const crossing = crossingTriangles(mesh, buildBvh(mesh));
    if (crossing.length === 0) return compactMesh(positions, mesh.triangles);
    collapseAway(mesh, crossing, reach);
  }
}
