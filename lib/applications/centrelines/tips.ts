/** Where centrelines end. A skeleton runs into the corners of a vessel's cut end, and a centreline should not. */
import type { Solid } from "../../geometry/solid.ts";
import { addScaled, norm } from "../../geometry/vector.ts";
import { isVisible, SECTION_REACH, sectionAt, tangentAt } from "./centring.ts";
import { ballAt, between, type Curve, curvesAtEnds, type InscribedBall, lengthOf, rejoined, STEP } from "./curves.ts";

/** Near a vessel's end the radius falls faster than this slope. At a 45° cut it falls by sin 22.5°. */
const END_SLOPE = 1 / 3;
/** The slope to a ball is taken from the earlier balls that contain its centre, or are 1/SLIVER times as large. */
const SLIVER = 0.02;
/** A tip is extended while its ball keeps this share of its radius, by at most so many steps in a round. */
const FULL_RADIUS = 0.95, MOST_STEPS = 12;
/** A corner lies within this many half-widths of its fork. That of a square end lies at √2. */
const CORNER_REACH = 2;

/** The farthest wall of a ball's section, up to a limit. */
const halfWidthAt = (solid: Solid, curve: Curve, i: number, limit: number): number =>
  Math.max(...sectionAt(solid, curve[i].centre, tangentAt(curve, i), limit).map(norm));

/** Whether a branch to a tip is short beside the trunk's width, and its tip is visible from the other branches. */
function runsToCorner(solid: Solid, curve: Curve, atFork: readonly Curve[]): boolean {
  const [fork] = curve, tip = curve.at(-1)!, length = lengthOf(curve);
  const trunk = atFork.reduce((a, b) => lengthOf(b) > lengthOf(a) ? b : a);
  if (trunk.at(-1) === tip) return false;
  const at = trunk.findLastIndex((ball) => between(ball, fork) <= length);
  const halfWidth = halfWidthAt(solid, trunk, at, length);
  const near = atFork.flat().filter((ball) => between(ball, fork) <= length);
  return length < CORNER_REACH * halfWidth && near.every(({ centre }) => isVisible(solid, centre, tip.centre));
}

/** Drops the branches that run to corners. */
export function withoutCorners(solid: Solid, curves: readonly Curve[]): Curve[] {
  const ends = curvesAtEnds(curves);
  const isCorner = (curve: Curve): boolean => {
    const atFork = ends.get(curve[0])!;
    return atFork.length > 2 && ends.get(curve.at(-1)!)!.length === 1 && runsToCorner(solid, curve, atFork);
  };
  return rejoined(curves.filter((curve) => !isCorner(curve) && !isCorner(curve.toReversed())));
}

/** Cuts off a tip that bends into a corner of a flat vessel. `withFullTip` then extends it straight. */
export function withoutHook(solid: Solid, curve: Curve): Curve {
  const tip = curve.at(-1)!, middle = curve.length >> 1;
  const stays = (ball: InscribedBall, i: number): boolean => {
    const room = halfWidthAt(solid, curve, i, SECTION_REACH * ball.radius) - ball.radius;
    return i <= middle || room < ball.radius || between(ball, tip) >= CORNER_REACH * room;
  };
  return curve.slice(0, curve.findLastIndex(stays) + 1);
}

/** The curve with its last ball, a tip, cut back or extended to where the end wall starts to make it smaller. */
export function withFullTip(solid: Solid, curve: Curve): Curve {
  const isAtWall = (i: number): boolean =>
    curve.slice(0, i).some((ball) => {
      const way = between(ball, curve[i]);
      const isNear = way < ball.radius || curve[i].radius < SLIVER * ball.radius;
      return isNear && ball.radius - curve[i].radius > END_SLOPE * way;
    });
  // In a cone every ball is at the end wall, and the curve is left whole.
  const last = curve.findLastIndex((ball, i) => between(ball, curve[0]) > curve[0].radius && !isAtWall(i));
  if (last < 0) return curve;
  const kept = curve.slice(0, last + 1), tangent = tangentAt(kept, last), { radius } = curve[last];
  while (kept.length <= last + MOST_STEPS) {
    const next = ballAt(solid, addScaled(kept.at(-1)!.centre, tangent, STEP * radius));
    if (next.radius <= FULL_RADIUS * radius) break;
    kept.push(next);
  }
  return kept;
}
