import { nextHalfedge } from "../../geometry/mesh.ts";
import { distanceAt } from "../../geometry/vector.ts";
import type { Draft } from "../draft.ts";
import { dropNullAndRepeated } from "../surplus_faces.ts";
import { weld } from "../weld.ts";

/** Shares of the longest side. */
const GAPS = [1e-4, 3e-4, 1e-3, 3e-3, 1e-2];
/** A vertex moves at most this share of its shortest side, so that a thin tube is not welded shut. */
const SHARE_OF_SIDE = 0.2;

/** Welds borders across ever wider gaps, where those are narrow beside the triangles. Returns the edge rings. */
export function stitch(draft: Draft, rings: Int32Array, size: number): Int32Array {
  for (const gap of GAPS) {
    const { positions, triangles } = draft, shortest = new Float64Array(positions.length / 3).fill(Infinity);
    triangles.forEach((a, h) => {
      const b = triangles[nextHalfedge(h)], length = distanceAt(positions, a, b);
      shortest[a] = Math.min(shortest[a], length);
      shortest[b] = Math.min(shortest[b], length);
    });
    const mayMove = (v: number): boolean => SHARE_OF_SIDE * shortest[v] >= gap * size;
    if (weld(draft, rings, gap * size, mayMove) > 0) rings = dropNullAndRepeated(draft);
  }
  return rings;
}
