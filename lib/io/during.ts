import type { Checkpoint } from "../geometry/progress.ts";

/** The checkpoint of a step that takes up its stage between two fractions. */
export function during(checkpoint: Checkpoint, from: number, to: number): Checkpoint {
  return (fraction) => checkpoint(from + fraction * (to - from));
}
