/** Removes loops that are not in the vessel: those round pinholes in a wall, and those where a curve doubles back. */
import { crossesTarget } from "../../geometry/queries/crossings.ts";
import { aspect, type Solid } from "../../geometry/solid.ts";
import { arcLengths, between, type Curve, curvesAtEnds, lengthOf, maxRadius, minRadius, rejoined } from "./curves.ts";

/** Whether a branch is the narrowest of a loop that is shorter than its largest ball's girth. A ring of tube is longer. */
function closesSmallLoop(curve: Curve, ends: ReturnType<typeof curvesAtEnds>): boolean {
  const narrowest = minRadius(curve);
  const isWider = (other: Curve): boolean => other[1] !== curve.at(-2) && minRadius(other) >= narrowest;
  const leadsBack = (path: Curve): boolean =>
    lengthOf(path) < 2 * Math.PI * maxRadius(path) &&
    (path.at(-1) === path[0] ||
      ends.get(path.at(-1)!)!.some((next) =>
        !path.includes(next.at(-1)!, 1) && isWider(next) && leadsBack([...path, ...next])
      ));
  return curve.length > 1 && leadsBack(curve);
}

/** Drops such branches one by one, and counts them. */
export function withoutSmallLoops(curves: Curve[]): { curves: Curve[]; dropped: number } {
  for (let dropped = 0;; dropped++) {
    const ends = curvesAtEnds(curves);
    const found = curves.find((curve) => closesSmallLoop(curve, ends) || closesSmallLoop(curve.toReversed(), ends));
    if (!found) return { curves, dropped };
    curves = rejoined(curves.map((curve) => curve === found ? [curve[0]] : curve));
  }
}

/** Cuts short each stretch that comes back into a ball that it has left, unless it went round a handle. */
export function unfolded({ bvh }: Solid, curve: Curve): Curve {
  const along = arcLengths(curve), kept: Curve = [];
  const isClear = (i: number, j: number): boolean =>
    curve.slice(i + 2, j + 1).every((ball, k) => {
      const fan = [curve[i].centre, curve[i + 1 + k].centre, ball.centre] as const;
      return !(aspect(...fan) > 1e-9 && crossesTarget(bvh, ...fan));
    });
  for (let i = 0; i < curve.length;) {
    const from = curve[i];
    kept.push(from);
    const back = curve.findLastIndex((ball, j) =>
      j > i && between(from, ball) < Math.min(from.radius, (along[j] - along[i]) / 2)
    );
    i = back > i && isClear(i, back) ? back : i + 1;
  }
  return kept;
}
