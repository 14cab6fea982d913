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

/** The least ε, in mean radii. */
const LEAST_EPSILON = 1.5;
/** The longest side of a slab, and of a cone, is at most this many ε. A slab's template has fewer steps along it. */
const SLAB_LENGTH = 5, CONE_LENGTH = 12;

/** ε. Round a long thin element it is larger than the radius, or the template's cells would be needles. */
export function domainRadius(element: Element): number {
  const longest = Math.max(...sideLengths(cornersOf(element)));
  const isSlab = element.radii.length === 3;
  return Math.max(LEAST_EPSILON * meanRadius(element), longest / (isSlab ? SLAB_LENGTH : CONE_LENGTH));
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
  // The sine of the sum, times four lengths.
  return sinC * cosD + cosC * sinD < 0;
}
