/** Finds handles by the short loops round them. */
import FlatQueue from "flatqueue";
import type { Checkpoint } from "../../base/progress.ts";
import { cocycle } from "../../geometry/cocycle.ts";
import type { SurfaceEditor } from "../surface_editor.ts";

/** How many vertices one search may reach. */
const MOST_REACHED = 150;

export interface Loop {
  halfedges: number[];
  length: number;
  /** The same for loops that together bound a piece of the surface, and never 0. */
  signature: number;
}

/** The shortest loop round a handle that Dijkstra's search from the tail of `start` closes, if shorter than `longest`. */
function loopNear(editor: SurfaceEditor, values: Int32Array, start: number, longest: number): Loop | undefined {
  type Arrival = { by: number; leaving: number; distance: number; signature: number };
  const { triangles } = editor.mesh, reached = new Map<number, Arrival>();
  const queue = new FlatQueue<Arrival>();
  queue.push({ by: -1, leaving: start, distance: 0, signature: 0 }, 0);
  let closing = -1, signature = 0;
  while (queue.length > 0 && reached.size < MOST_REACHED && 2 * queue.peek()!.distance < longest) {
    const here = queue.pop()!;
    if (reached.has(triangles[here.leaving])) continue;
    reached.set(triangles[here.leaving], here);
    for (const h of editor.around(here.leaving)) {
      const next = {
        by: h,
        leaving: editor.twins[h],
        distance: here.distance + editor.length(h),
        signature: here.signature ^ values[h],
      };
      const known = reached.get(editor.head(h));
      if (!known) queue.push(next, next.distance);
      else if (known.signature !== next.signature && known.distance + next.distance < longest) {
        [closing, signature, longest] = [h, known.signature ^ next.signature, known.distance + next.distance];
      }
    }
  }
  if (closing < 0) return undefined;
  const pathBack = (v: number): number[] => {
    const path: number[] = [];
    for (let h = reached.get(v)!.by; h >= 0; h = reached.get(triangles[h])!.by) path.push(h);
    return path;
  };
  const out = new Set(pathBack(triangles[closing])), back = new Set(pathBack(editor.head(closing)));
  const halfedges = [
    ...[...out].filter((h) => !back.has(h)).reverse(),
    closing,
    ...[...back].filter((h) => !out.has(h)).map((h) => editor.twins[h]),
  ];
  return { halfedges, signature, length: halfedges.reduce((total, h) => total + editor.length(h), 0) };
}

/** Loops round handles that are shorter than `longest`, shortest first. */
export async function shortLoops(
  editor: SurfaceEditor,
  longest: number,
  checkpoint: Checkpoint,
): Promise<Loop[]> {
  const { positions, triangles } = editor.mesh;
  const values = cocycle(editor.mesh.triangles, editor.twins, editor.mesh.positions.length / 3);
  const tried = new Uint8Array(positions.length / 3);
  const loops: Loop[] = [];
  for (const [h, v] of triangles.entries()) {
    // Every loop round a handle has an edge on which the cocycle is not 0, and there are few such edges.
    if (tried[v] || values[h] === 0) continue;
    tried[v] = 1;
    await checkpoint(h / triangles.length);
    const loop = loopNear(editor, values, h, longest);
    if (loop) loops.push(loop);
  }
  return loops.sort((a, b) => a.length - b.length);
}
