/** Finds handles by the short loops round them. */
import TinyQueue from "tinyqueue";
import type { Checkpoint } from "../../base/progress.ts";
import { hash32 } from "../../base/random.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { nextHalfedge, previousHalfedge } from "../../geometry/mesh.ts";
import type { SurfaceEditor } from "../surface_editor.ts";

/** How many vertices one search may reach. */
const MOST_REACHED = 150;

export interface Loop {
  halfedges: number[];
  length: number;
  /** The same for loops that together bound a piece of the surface, and never 0. */
  signature: number;
}

/**
 * A number for each half-edge, such that their exclusive or round a loop is 0 when the loop cuts the surface in two,
 * and almost never otherwise: random on the edges that a tree and a cotree leave over, and 0 round every triangle.
 */
function signatures({ mesh: { positions, triangles }, twins }: SurfaceEditor): Int32Array {
  const joined = new DisjointSets(positions.length / 3), values = new Int32Array(twins.length);
  const isInTree = new Uint8Array(twins.length), entries = new Int32Array(twins.length / 3).fill(-1);
  for (let h = 0; h < twins.length; h++) {
    if (joined.union(triangles[h], triangles[twins[h]])) isInTree[h] = isInTree[twins[h]] = 1;
  }
  for (let root = 0; root < entries.length; root++) {
    if (entries[root] >= 0) continue;
    const reached = [root];
    entries[root] = 3 * root;
    for (const t of reached) {
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const g = twins[h], neighbour = g / 3 | 0;
        if (isInTree[h] || (t !== root && h === entries[t])) continue;
        if (entries[neighbour] >= 0) values[h] = hash32(Math.min(g, h) + 1);
        else {
          entries[neighbour] = g;
          reached.push(neighbour);
        }
      }
    }
    for (const t of reached.slice(1).reverse()) {
      const h = entries[t];
      values[h] = values[twins[h]] = values[nextHalfedge(h)] ^ values[previousHalfedge(h)];
    }
  }
  return values;
}

/** The shortest loop round a handle that Dijkstra's search from the tail of `start` closes, if shorter than `longest`. */
function loopNear(editor: SurfaceEditor, values: Int32Array, start: number, longest: number): Loop | undefined {
  type Arrival = { by: number; leaving: number; distance: number; signature: number };
  const { triangles } = editor.mesh, reached = new Map<number, Arrival>();
  const queue = new TinyQueue<Arrival>(
    [{ by: -1, leaving: start, distance: 0, signature: 0 }],
    (a, b) => a.distance - b.distance,
  );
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
      if (!known) queue.push(next);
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
  const { positions, triangles } = editor.mesh,
    values = signatures(editor),
    tried = new Uint8Array(positions.length / 3);
  const loops: Loop[] = [];
  for (const [h, v] of triangles.entries()) {
    // Every such loop has an edge with a value, and few edges have one.
    if (tried[v] || values[h] === 0) continue;
    tried[v] = 1;
    await checkpoint(h / triangles.length);
    const loop = loopNear(editor, values, h, longest);
    if (loop) loops.push(loop);
  }
  return loops.sort((a, b) => a.length - b.length);
}
