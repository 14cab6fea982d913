/** Normals by winding number normal consistency (Lin, Shi and Liu, 2024). */
import type { Checkpoint } from "../../base/progress.ts";
import { norm, pointAt, scale, unit } from "../../geometry/vector.ts";
import { inner, plus } from "../../numerics/vectors.ts";
import type { Dipoles } from "./dipoles.ts";

const ROUNDS = 30;
/** The kernel starts this many times as wide as it ends, so that the large features converge first. */
const FIRST_BLUR = 3;

/** One step of steepest descent on Σ area·(Aμ − ½)². The areas let sparse parts converge as fast as dense ones. */
function fitted(dipoles: Dipoles, areas: Float64Array, moments: Float64Array): Float64Array {
  const residual = dipoles.windings().map((w, i) => (0.5 - w) * areas[i]);
  const direction = dipoles.transposed(residual).map((x, i) => x * areas[i / 3 | 0]);
  dipoles.carry(direction);
  const image = dipoles.windings();
  return plus(moments, direction, inner(residual, image) / inner(image, image.map((w, i) => w * areas[i])) || 0);
}

/** Leaves the dipoles with moments that point outward, and whose winding number is near ½ at every point. */
export async function orient(dipoles: Dipoles, areas: Float64Array, checkpoint: Checkpoint): Promise<void> {
  let moments: Float64Array = new Float64Array(3 * dipoles.count);
  for (let round = 0; round < ROUNDS; round++) {
    await checkpoint(round / ROUNDS);
    dipoles.blur = FIRST_BLUR ** (1 - round / (ROUNDS - 1));
    moments = fitted(dipoles, areas, moments);
    dipoles.carry(moments);
    const descents = dipoles.descents();
    for (let i = 0; i < dipoles.count; i++) {
      moments.set(scale(unit(pointAt(descents, i)), norm(pointAt(moments, i))), 3 * i);
    }
    dipoles.carry(moments);
  }
}
