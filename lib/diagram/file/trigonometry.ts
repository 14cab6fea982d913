/** Sines and cosines that come out the same on every platform, which those of `Math` do not. */
import type { Trigonometry } from "../../primitives/layout.ts";

/** The sine of x plus some quarter turns, by Taylor's series about the nearest quarter turn. */
function sine(x: number, quarters: number): number {
  const nearest = Math.floor(x / (Math.PI / 2) + 0.5);
  const rest = x - nearest * (Math.PI / 2), quadrant = nearest + quarters & 3;
  let sum = 1;
  for (let n = 20 - quadrant % 2; n > 0; n -= 2) sum = 1 - sum * rest * rest / (n * (n + 1));
  return (quadrant < 2 ? sum : -sum) * (quadrant % 2 ? 1 : rest);
}

export const PORTABLE: Trigonometry = {
  sin: (x) => sine(x, 0),
  cos: (x) => sine(x, 1),
  /** For a unit vector with y ≥ 0. Each step adds the sine of what is missing. */
  atan2(y, x): number {
    let angle = Math.PI / 2;
    for (let i = 0; i < 6; i++) angle += y * sine(angle, 1) - x * sine(angle, 0);
    return angle;
  },
};
