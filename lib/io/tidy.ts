/** Clears up after booleans and contouring, which leave crumbs, slivers and the odd fold. */
import { buildBvh } from "../geometry/bvh.ts";
import { compactMesh, type Mesh, shells } from "../geometry/mesh.ts";
import { addScaled, distance, lerp, pointAt, type Vec3 } from "../geometry/vector.ts";
import { degenerateTriangles, removeDegenerate } from "./degenerate.ts";
import { keepTriangles } from "./draft.ts";
import { crossingTriangles } from "./self_intersections.ts";
import { SurfaceEditor } from "./surface_editor.ts";

/** Parts and cavities below this share of the largest part's volume are crumbs. */
const CRUMB = 1e-4;
/** Past this share of crossing triangles, the fault is not local. */
const FOLDED = 0.05;
const ROUNDS = 12;

function dropCrumbs(mesh: Mesh): void {
  const all = shells(mesh), largest = all.reduce((most, { volume }) => Math.max(most, volume), 0);
  const crumbs = new Set(all.flatMap(({ volume, triangles }) => Math.abs(volume) < CRUMB * largest ? triangles : []));
  keepTriangles(mesh, (t) => !crumbs.has(t));
}

/** Moves a vertex half-way to the mean of its neighbours, if that is within reach. */
function relax(editor: SurfaceEditor, h: number, reach: number): void {
  const { positions, triangles } = editor.mesh, fan = editor.fan(h), p = pointAt(positions, triangles[h]);
  let mean: Vec3 = [0, 0, 0];
  for (const g of fan) mean = addScaled(mean, pointAt(positions, editor.head(g)), 1 / fan.length);
  if (distance(p, mean) <= reach) positions.set(lerp(p, mean, 0.5), 3 * triangles[h]);
}

/** Collapses a short side of each triangle given, and relaxes the vertices there so that the fold opens. */
function unfold(mesh: Mesh, unwanted: number[], reach: number): void {
  const editor = new SurfaceEditor(mesh), touched = new Set<number>();
  for (const t of unwanted) {
    if (editor.twins[3 * t] < 0) continue;
    const sides = [3 * t, 3 * t + 1, 3 * t + 2].sort((a, b) => editor.length(a) - editor.length(b));
    if (sides.some((g) => touched.has(mesh.triangles[g]))) continue;
    for (const g of sides) {
      touched.add(mesh.triangles[g]);
      relax(editor, g, reach);
    }
    const h = sides.find((g) => editor.length(g) <= reach && editor.canCollapse(g));
    if (h !== undefined) editor.collapse(h);
  }
  editor.finish();
}

/**
 * The closed manifold without crumbs, self-intersections or, as far as they can be removed, triangles lower than
 * `sliver`. Undefined if local moves of up to `reach` do not get rid of the self-intersections.
 */
export function tidy({ positions, triangles }: Mesh, sliver: number, reach: number): Mesh | undefined {
  const mesh = { positions: positions.slice(), triangles: triangles.slice() };
  dropCrumbs(mesh);
  for (let round = 0; round < ROUNDS && mesh.triangles.length > 0; round++) {
    removeDegenerate(mesh, degenerateTriangles(mesh, sliver), sliver);
    const crossing = crossingTriangles(mesh, buildBvh(mesh));
    if (crossing.length === 0) return compactMesh(mesh.positions, mesh.triangles);
    if (crossing.length > FOLDED * mesh.triangles.length / 3) return undefined;
    unfold(mesh, crossing, reach);
  }
}
