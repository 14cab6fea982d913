import { inner, plus } from "./vectors.ts";

/** A step s, and the change y that it made in the gradient. */
interface Secant {
  s: Float64Array;
  y: Float64Array;
}

/** The direction of L-BFGS, by the two-loop recursion. There is none unless some step met positive curvature. */
export function lbfgsDirection(gradient: Float64Array, secants: readonly Secant[]): Float64Array | undefined {
  const curved = secants.filter(({ s, y }) => inner(s, y) > 1e-8 * Math.sqrt(inner(s, s) * inner(y, y)));
  if (curved.length === 0) return undefined;
  let direction: Float64Array = gradient.map((x) => -x);
  const alphas: number[] = [];
  for (const { s, y } of curved.toReversed()) {
    const alpha = inner(s, direction) / inner(s, y);
    direction = plus(direction, y, -alpha);
    alphas.push(alpha);
  }
  const last = curved.at(-1)!;
  const scale = inner(last.s, last.y) / inner(last.y, last.y);
  direction = direction.map((x) => scale * x);
  for (const { s, y } of curved) direction = plus(direction, s, alphas.pop()! - inner(y, direction) / inner(s, y));
  return direction;
}
