/** The direction domain of an element, drawn on the boundary of its ε-neighbourhood. */
import { side } from "../geometry/predicates.ts";
import { addScaled, cross, dot, lerp, norm, sub, type Vec3 } from "../geometry/vector.ts";
import { cornersOf, type Element, meanRadius } from "../primitives/element.ts";
import { sideLengths } from "../primitives/template.ts";

export interface DomainPoint {
  foot: Vec3;
  /** foot + ε·direction */
  tip: Vec3;
}

/** ε. Round a long thin element it is larger than the radius, or the template's cells would be needles. */
export function domainRadius(element: Element): number {
  const longest = Math.max(...sideLengths(cornersOf(element)));
  return Math.max(1.5 * meanRadius(element), longest / (element.radii.length === 3 ? 5 : 12));
}

export function domainPoint(epsilon: number, foot: Vec3, direction: Vec3): DomainPoint {
  return { foot, tip: addScaled(foot, direction, epsilon) };
}

/**
 * Positive when a, b, c turn counter-clockwise, seen from outside along their own directions. One viewpoint for the
 * whole element would bend every short edge far from it, so each triple is seen from the mean of its feet.
 */
export function turn(a: DomainPoint, b: DomainPoint, c: DomainPoint, eye?: Vec3): number {
  return -side(a.tip, b.tip, c.tip, eye ?? lerp(lerp(a.foot, b.foot, 1 / 2), c.foot, 1 / 3));
}

/** Whether the angles at c and d, across the edge ab, sum to more than π. */
export function breaksDelaunay(a: Vec3, b: Vec3, c: Vec3, d: Vec3): boolean {
  const angleAt = (apex: Vec3): [number, number] => {
    const u = sub(a, apex), v = sub(b, apex);
    return [norm(cross(u, v)), dot(u, v)];
  };
  const [sinC, cosC] = angleAt(c), [sinD, cosD] = angleAt(d);
  return sinC * cosD + cosC * sinD < 0;
}
