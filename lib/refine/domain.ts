/** The direction domain of an element, drawn on the boundary of its ε-neighbourhood. */
import { side } from "../geometry/predicates.ts";
import { addScaled, cross, dot, lerp, norm, sub, type Vec3 } from "../geometry/vector.ts";
import { type Element, meanRadius } from "../primitives/element.ts";

export interface DomainPoint {
  foot: Vec3;
  /** foot + ε·direction */
  tip: Vec3;
}

export function domainPoint(element: Element, foot: Vec3, direction: Vec3): DomainPoint {
  return { foot, tip: addScaled(foot, direction, 1.5 * meanRadius(element)) };
}

/**
 * Positive when a, b, c turn counter-clockwise, seen from outside along their own directions. One viewpoint for the
 * whole element would bend every short edge far from it, so each triple is seen from the mean of its feet.
 */
export function turn(a: DomainPoint, b: DomainPoint, c: DomainPoint): number {
  return -side(a.tip, b.tip, c.tip, lerp(lerp(a.foot, b.foot, 1 / 2), c.foot, 1 / 3));
}

/** Whether the angles at c and d, across the edge ab, sum to more than π. */
export function breaksDelaunay(a: DomainPoint, b: DomainPoint, c: DomainPoint, d: DomainPoint): boolean {
  const angleAt = ({ tip }: DomainPoint): [number, number] => {
    const u = sub(a.tip, tip), v = sub(b.tip, tip);
    return [norm(cross(u, v)), dot(u, v)];
  };
  const [sinC, cosC] = angleAt(c), [sinD, cosD] = angleAt(d);
  return sinC * cosD + cosC * sinD < 0;
}
