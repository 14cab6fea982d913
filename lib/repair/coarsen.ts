import type { Checkpoint } from "../base/progress.ts";
import { type Mesh, nextHalfedge, previousHalfedge } from "../geometry/mesh.ts";
import { areaNormal, distance, dot, norm, pointAt, sub, unit } from "../geometry/vector.ts";
import { SurfaceEditor } from "./surface_editor.ts";

const ROUNDS = 12;
/** A collapse may turn a triangle by an angle of this cosine, and leave it this high for its length. */
const LEAST_COSINE = 0.8, LEAST_ASPECT = 0.05;

/** How far merging the tail of h into its head moves the surface. Infinite if it spoils a triangle. */
function collapseError(editor: SurfaceEditor, h: number): number {
  const { positions, triangles } = editor.mesh, into = editor.head(h);
  const from = pointAt(positions, triangles[h]), to = pointAt(positions, into);
  let error = 0;
  for (const g of editor.around(h)) {
    const u = triangles[nextHalfedge(g)], v = triangles[previousHalfedge(g)];
    if (u === into || v === into) continue;
    const b = pointAt(positions, u), c = pointAt(positions, v);
    const before = areaNormal(from, b, c), after = areaNormal(to, b, c), side = distance(b, c);
    const aspectBefore = norm(before) / Math.max(side, distance(from, b), distance(from, c)) ** 2;
    const aspectAfter = norm(after) / Math.max(side, distance(to, b), distance(to, c)) ** 2;
    if (dot(unit(before), unit(after)) < LEAST_COSINE) return Infinity;
    if (aspectAfter < Math.min(LEAST_ASPECT, aspectBefore / 2)) return Infinity;
    error = Math.max(error, Math.abs(dot(unit(after), sub(from, to))));
  }
  return error;
}

/** Collapses away the vertices of a closed manifold that it can do without, to within each one's `allowance`. */
export async function coarsen(mesh: Mesh, allowance: (v: number) => number, checkpoint: Checkpoint): Promise<void> {
  const editor = new SurfaceEditor(mesh), { triangles } = mesh, count = mesh.positions.length / 3;
  /** How far the surface about each vertex has moved so far. */
  const spent = new Float64Array(count);
  for (let round = 0, changed = true; round < ROUNDS && changed; round++) {
    const visited = new Uint8Array(count);
    changed = false;
    for (let h = 0; h < triangles.length; h++) {
      if (h % 8192 === 0) await checkpoint((round + h / triangles.length) / ROUNDS);
      const v = triangles[h];
      if (editor.twins[h] < 0 || visited[v] || !(allowance(v) > spent[v])) continue;
      visited[v] = 1;
      const fan = editor.around(h).sort((f, g) => editor.length(f) - editor.length(g));
      const g = fan.find((g) => spent[v] + collapseError(editor, g) <= allowance(v) && editor.canCollapse(g));
      if (g === undefined) continue;
      const into = editor.head(g);
      spent[into] = Math.max(spent[into], spent[v] + collapseError(editor, g));
      visited[into] = 1;
      editor.collapse(g);
      changed = true;
    }
  }
  editor.finish();
}
