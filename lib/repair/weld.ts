import type { Checkpoint } from "../base/progress.ts";
import { counted } from "../base/words.ts";
import { coincidentVertices } from "../geometry/coincident.ts";
import { nextHalfedge } from "../geometry/mesh.ts";
import { distanceAt } from "../geometry/vector.ts";
import { type Draft, shortestEdges } from "./draft.ts";
import { isManifoldEdge } from "./edges.ts";
import { dropNullAndRepeated } from "./surplus_faces.ts";

/** Shares of the longest side: the gaps that are always welded, and those that `repair` welds after them. */
const ROUNDING_GAPS = [0, 1e-5], WIDE_GAPS = [1e-4, 3e-4, 1e-3, 3e-3, 1e-2];
/** Across a wide gap a vertex moves at most this share of its shortest edge, so that a thin tube is not welded shut. */
const SHARE_OF_EDGE = 0.2;

/**
 * Merges vertices that lie within the tolerance of each other, and returns how many went. Only the ends of border and
 * branching edges take part: elsewhere the surface is whole already, and welding could only pinch it.
 */
function weld(draft: Draft, rings: Int32Array, tolerance: number, mayMove: (v: number) => boolean): number {
  const { positions, triangles, mergedInto } = draft, loose = new Uint8Array(positions.length / 3);
  for (let h = 0; h < rings.length; h++) {
    if (!isManifoldEdge(rings, h)) loose[triangles[h]] = loose[triangles[nextHalfedge(h)]] = 1;
  }
  loose.forEach((isLoose, v) => loose[v] = +(isLoose === 1 && mayMove(v)));
  if (!loose.includes(1)) return 0;
  const kept = coincidentVertices(positions, loose, tolerance);
  let welded = 0, gap = 0;
  for (let v = 0; v < kept.length; v++) {
    if (kept[v] === v) continue;
    mergedInto[v] = kept[v];
    welded++;
    gap = Math.max(gap, distanceAt(positions, v, kept[v]));
  }
  for (let h = 0; h < triangles.length; h++) triangles[h] = kept[triangles[h]];
  const how = gap > 0 ? `across gaps of up to ${gap.toPrecision(2)}` : "to others at the same place";
  if (welded > 0) draft.repairs.push(`welded ${counted(welded, "vertex", "vertices")} ${how}`);
  return welded;
}

/** Welds what only rounding keeps apart. Returns the edge rings. */
export async function weldBorders(draft: Draft, size: number, checkpoint: Checkpoint): Promise<Int32Array> {
  let rings = dropNullAndRepeated(draft);
  for (const [i, gap] of ROUNDING_GAPS.entries()) {
    await checkpoint(i / ROUNDING_GAPS.length);
    if (weld(draft, rings, gap * size, () => true) > 0) rings = dropNullAndRepeated(draft);
  }
  return rings;
}

/** Welds across ever wider gaps, where those are narrow beside the triangles. Returns the edge rings. */
export function weldGaps(draft: Draft, rings: Int32Array, size: number): Int32Array {
  for (const gap of WIDE_GAPS) {
    const shortest = shortestEdges(draft), mayMove = (v: number): boolean => SHARE_OF_EDGE * shortest[v] >= gap * size;
    if (weld(draft, rings, gap * size, mayMove) > 0) rings = dropNullAndRepeated(draft);
  }
  return rings;
}
