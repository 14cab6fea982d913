/**
 * Decides which primitives carry each triangle. Most triangles could be carried by five or more, which would store them
 * as often and add nothing to the union. So a primitive gives way where another is clearly better placed, and stays
 * just under the surface there. Patches overlap by a margin, so that no slit opens between them.
 */
import type { Solid } from "../geometry/solid.ts";
import type { Claim } from "./claim.ts";

/** A primitive keeps triangles on which its strain is within this factor of the best. */
const NEAR_TIE = +(Deno.env.get("TIE") ?? 1.03);
/** Rings of triangles: round what a primitive keeps, and along the edge of a claim, where it may yet be lost. */
const OVERLAP = +(Deno.env.get("OVER") ?? 1), UNSURE = +(Deno.env.get("UNSURE") ?? 1);

export function shareOut({ mesh: { positions, triangles }, twins }: Solid, claims: readonly Claim[]): Uint32Array[] {
  const marked = new Uint8Array(positions.length / 3), claimant = new Int32Array(triangles.length / 3).fill(-1);
  const mark = (t: number, value: number): void => {
    for (let h = 3 * t; h < 3 * t + 3; h++) marked[triangles[h]] = value;
  };
  /** The triangles of a claim within some rings of those that `isSeed`, as flags. */
  const widened = (claim: Uint32Array, isSeed: (t: number, k: number) => boolean, rings: number): Uint8Array => {
    let flags = new Uint8Array(claim.length).map((_, k) => +isSeed(claim[k], k));
    for (let ring = 0; ring < rings; ring++) {
      claim.forEach((t, k) => flags[k] && mark(t, 1));
      flags = flags.map((_, k) =>
        marked[triangles[3 * claim[k]]] | marked[triangles[3 * claim[k] + 1]] | marked[triangles[3 * claim[k] + 2]]
      );
    }
    for (const t of claim) mark(t, 0);
    return flags;
  };

  const best = new Float32Array(claimant.length).fill(Infinity);
  claims.forEach(({ triangles: claim, strain }, i) => {
    for (const t of claim) claimant[t] = i;
    const foreign = (h: number): boolean => claimant[twins[h] / 3 | 0] !== i;
    const unsure = widened(claim, (t) => foreign(3 * t) || foreign(3 * t + 1) || foreign(3 * t + 2), UNSURE);
    claim.forEach((t, k) => best[t] = unsure[k] ? best[t] : Math.min(best[t], strain[k]));
  });
  return claims.map(({ triangles: claim, strain }) => {
    const kept = widened(claim, (t, k) => strain[k] <= NEAR_TIE * best[t], OVERLAP);
    return claim.filter((_, k) => kept[k]);
  });
}
