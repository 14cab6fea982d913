/** The link of a vertex is what lies opposite it in each simplex that holds it. */
import type { Simplex } from "./medial_mesh.ts";

/** The simplex opposite a corner. `filter` would take several times as long. */
export function without(s: Simplex, v: number): Simplex {
  const k = s.indexOf(v);
  if (k < 0) return s;
  return s.length === 3 ? [s[k === 0 ? 1 : 0], s[k === 2 ? 1 : 2]] : s.length === 2 ? [s[1 - k]] : [];
}

/** Whether a link, which has two vertices at most, is part of one of some others. */
export function isAmong(link: Simplex, others: readonly Simplex[]): boolean {
  if (link.length === 0) return others.length > 0;
  const u = link[0], v = link[link.length - 1];
  for (const other of others) {
    if (other.length === 0) continue;
    const p = other[0], q = other[other.length - 1];
    if ((u === p || u === q) && (v === p || v === q)) return true;
  }
  return false;
}

/**
 * The link condition, Lk a ∩ Lk b = Lk ab, under which contracting the edge ab keeps the homotopy type (Dey et al.,
 * 1999). Each star lists the simplices that hold its vertex, or just the maximal ones.
 */
export function satisfiesLink(a: number, starOfA: readonly Simplex[], b: number, starOfB: readonly Simplex[]): boolean {
  const linkIn = (s: Simplex): Simplex => without(without(s, a), b);
  const ofB = starOfB.map(linkIn), ofBoth = starOfA.filter((s) => s.includes(b)).map(linkIn);
  const closesLoop = (v: number): boolean => isAmong([v], ofB) && !isAmong([v], ofBoth);
  return !starOfA.map(linkIn).some((link) => link.some(closesLoop) || (link.length === 2 && isAmong(link, ofB)));
}
