/**
 * Decides which primitives carry each triangle. Most triangles could be carried by five or more, which would store them
 * as often and add nothing to the union. So a primitive gives way where another is clearly better placed, and stays
 * just under the surface there. Patches overlap by a margin, so that no slit opens between them.
 */
import type { Mesh } from "../geometry/mesh.ts";
import { type Claim, DOUBTFUL } from "./claim.ts";

/** A triangle goes to the primitive with the least strain, and to the next if that one is doubtful or this close. */
const NEAR_TIE = 1.03;
/** Caps round one vertex tie exactly. This much of each one's rank settles it the same way everywhere. */
const TIE_BREAK = 1e-5;
/** How many rings of triangles a primitive takes round its own. */
const OVERLAP = 1;

/** Returns a function that gives the triangles of a claim within some rings of the seeds. */
function widener(
  { positions, triangles }: Mesh,
): (claim: Uint32Array, seeds: Uint32Array, rings: number) => Uint32Array {
  const marks = new Uint32Array(positions.length / 3);
  let mark = 0;
  return (claim, seeds, rings): Uint32Array => {
    for (let ring = 0; ring < rings; ring++) {
      mark++;
      for (const t of seeds) marks[triangles[3 * t]] = marks[triangles[3 * t + 1]] = marks[triangles[3 * t + 2]] = mark;
      seeds = claim.filter((t) =>
        marks[triangles[3 * t]] === mark || marks[triangles[3 * t + 1]] === mark || marks[triangles[3 * t + 2]] === mark
      );
    }
    return seeds;
  };
}

export function shareOut(target: Mesh, claims: readonly Claim[]): Uint32Array[] {
  const best = new Float64Array(target.triangles.length / 3).fill(Infinity), second = best.slice();
  const strainOf = (i: number, k: number): number => claims[i].strains[k] + TIE_BREAK * i;
  claims.forEach(({ triangles }, i) =>
    triangles.forEach((t, k) => {
      second[t] = Math.min(second[t], Math.max(best[t], strainOf(i, k)));
      best[t] = Math.min(best[t], strainOf(i, k));
    })
  );
  const widen = widener(target);
  const admitted = (t: number): number => best[t] >= DOUBTFUL ? second[t] : Math.min(second[t], NEAR_TIE * best[t]);
  return claims.map(({ triangles }, i) =>
    widen(triangles, triangles.filter((t, k) => strainOf(i, k) <= admitted(t)), OVERLAP)
  );
}
