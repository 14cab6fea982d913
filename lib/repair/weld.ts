import { counted } from "../base/words.ts";
import { coincidentVertices } from "../geometry/coincident.ts";
import { nextHalfedge } from "../geometry/mesh.ts";
import { distanceAt } from "../geometry/vector.ts";
import type { Draft } from "./draft.ts";
import { isManifoldEdge } from "./edges.ts";

/**
 * Merges vertices that lie within the tolerance of each other, and returns how many went. Only the ends of border and
 * branching edges take part: elsewhere the surface is whole already, and welding could only pinch it.
 */
export function weld(draft: Draft, rings: Int32Array, tolerance: number, mayMove?: (v: number) => boolean): number {
  const { positions, triangles, mergedInto } = draft, loose = new Uint8Array(positions.length / 3);
  for (let h = 0; h < rings.length; h++) {
    if (!isManifoldEdge(rings, h)) loose[triangles[h]] = loose[triangles[nextHalfedge(h)]] = 1;
  }
  if (mayMove) loose.forEach((isLoose, v) => loose[v] = +(isLoose === 1 && mayMove(v)));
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
