import { type Mesh, nextHalfedge, triangleAreas } from "../geometry/mesh.ts";
import { areaNormal, distanceAt, norm, pointAt } from "../geometry/vector.ts";
import { SurfaceEditor } from "./surface_editor.ts";

/** Bounds the work, since an edit that removes one degenerate triangle can make another. */
const EDITS_PER_TRIANGLE = 20;

const longestSide = (p: Float64Array, a: number, b: number, c: number): number =>
  Math.max(distanceAt(p, a, b), distanceAt(p, b, c), distanceAt(p, c, a));

function height(p: Float64Array, a: number, b: number, c: number): number {
  return norm(areaNormal(pointAt(p, a), pointAt(p, b), pointAt(p, c))) / longestSide(p, a, b, c) || 0;
}

/** The triangles whose least height is within the tolerance. */
export function degenerateTriangles(mesh: Mesh, tolerance: number): number[] {
  const { positions, triangles: c } = mesh, areas = triangleAreas(mesh), found: number[] = [];
  for (let t = 0; t < areas.length; t++) {
    if (2 * areas[t] <= tolerance * longestSide(positions, c[3 * t], c[3 * t + 1], c[3 * t + 2])) found.push(t);
  }
  return found;
}

/** Whether flipping the long side of a cap makes progress: thicker triangles, or a shorter edge between two caps. */
function flipHelps(editor: SurfaceEditor, h: number, tolerance: number): boolean {
  const p = editor.mesh.positions, [a, b, c, d] = editor.quad(h), neighbour = height(p, b, a, d);
  if (neighbour <= tolerance) {
    return longestSide(p, b, a, d) === editor.length(h) && distanceAt(p, c, d) < editor.length(h);
  }
  return Math.min(height(p, a, d, c), height(p, b, c, d)) > height(p, a, b, c);
}

/**
 * Removes triangles no higher than the tolerance from a closed manifold, moving the surface by about that much at most:
 * a needle's short side is collapsed, and a cap's long side is flipped. Returns each collapse as [from, into].
 */
export function removeDegenerate(mesh: Mesh, queue: number[], tolerance: number): [number, number][] {
  const editor = new SurfaceEditor(mesh), { positions, triangles } = mesh, collapses: [number, number][] = [];
  const requeue = (halfedges: number[]): void => {
    for (const h of halfedges) queue.push(h / 3 | 0, editor.twins[nextHalfedge(h)] / 3 | 0, editor.twins[h] / 3 | 0);
  };
  for (let i = 0, edits = EDITS_PER_TRIANGLE * queue.length; i < queue.length && edits > 0; i++) {
    const at = 3 * queue[i];
    if (editor.twins[at] < 0 || height(positions, triangles[at], triangles[at + 1], triangles[at + 2]) > tolerance) {
      continue;
    }
    const [short, , long] = [at, at + 1, at + 2].sort((g, h) => editor.length(g) - editor.length(h));
    if (editor.length(short) <= 2 * tolerance && editor.canCollapse(short)) {
      // The earlier vertex stays.
      const h = triangles[short] > editor.head(short) ? short : editor.twins[short], fan = editor.around(h);
      collapses.push([triangles[h], editor.head(h)]);
      editor.collapse(h);
      requeue(fan.filter((g) => editor.twins[g] >= 0));
      edits--;
    } else if (flipHelps(editor, long, tolerance) && editor.canFlip(long)) {
      editor.flip(long);
      const diagonal = nextHalfedge(long);
      requeue([nextHalfedge(diagonal), nextHalfedge(editor.twins[diagonal])]);
      edits--;
    }
  }
  editor.finish();
  return collapses;
}
