/** Shells that meet only at pinches are simpler joined: a neck of solid joins two parts, and one of air vents a cavity. */
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { type Mesh, shells } from "../geometry/mesh.ts";
import { shellIndices, turned } from "./draft.ts";
import { beadAt } from "./offsets.ts";
import type { Pinch } from "./pinches.ts";

/** In openings. A bead's faces are a third of this from its centre, so it holds all the copies. */
const RADIUS = 6;

/** Beads to unite with the mesh, inside out for air. Each joins shells that were apart, and so closes no loop. */
export function necksFor(mesh: Mesh, pinches: Pinch[]): Mesh[] {
  if (pinches.length === 0) return [];
  const all = shells(mesh), shellOf = shellIndices(mesh), joined = new DisjointSets(all.length), necks: Mesh[] = [];
  for (const { at, copies, opening } of pinches.toSorted((a, b) => b.opening - a.opening)) {
    const met = copies.map((h) => shellOf[h / 3 | 0]);
    if (opening === 0 || new Set(met.map((i) => joined.find(i))).size < met.length) continue;
    for (const i of met) joined.union(met[0], i);
    // The shell with less volume lies beside the other or within it, so what is outside it parts the two.
    const least = met.reduce((i, j) => Math.abs(all[j].volume) < Math.abs(all[i].volume) ? j : i);
    const bead = beadAt(at, RADIUS * opening);
    necks.push(all[least].volume < 0 ? turned(bead) : bead);
  }
  return necks;
}
