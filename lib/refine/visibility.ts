/** What one element sees of the target. */
import { segmentMeetsTriangle } from "../geometry/predicates.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { crossesTarget } from "../geometry/queries/crossings.ts";
import type { Solid } from "../geometry/solid.ts";
import { cross, distance, dot, lerp, norm, pointAt, sub, unit, type Vec3 } from "../geometry/vector.ts";
import { Contact, isSeen } from "../primitives/contact.ts";
import { bearingOf, cornersOf, type Element, standardRadius } from "../primitives/element.ts";
import { type FitOptions, fitPrimitive, growthLimit } from "../primitives/fit.ts";
import { domainPoint, domainRadius } from "./domain.ts";
import { type Facing, facingOf } from "./facing.ts";
import { facesAwayExactly } from "./facing_exact.ts";
import { OFF_SURFACE, shadowOf } from "./free_surface.ts";

/** Triangles seen more obliquely than this cosine are left to other primitives. */
export const LEAST_CARRIED_FACING = 0.015;
/** Floating point decides facing down to this ratio of area to squared side. Below it, rationals do. */
const TARGET_SLIVER = 1e-12;
/** A side bends in the domain when it strays from its chord by more than this share of ε. */
const MOST_BEND = 0.08;
/** A side shorter than this share of its distance is seen when its ends are, unless it lies on a patch's border. */
const SHORT_SIDE = 0.4;
/** Where along a side its distance from the chord is measured. */
const BEND_PROBES = [0.1, 0.5, 0.9];

const foot = newFoot();

export class Visibility {
  private readonly facing: Facing;
  private readonly epsilon: number;
  private readonly contact?: Contact;
  /** The ray that leads on from each cavity. */
  private shadows?: [Vec3, Vec3][];

  /** With `fit`, the element sees no farther than its fitted primitive reaches, as in the paper. */
  constructor(private readonly solid: Solid, readonly element: Element, fit?: FitOptions) {
    this.facing = facingOf(element, TARGET_SLIVER);
    this.epsilon = domainRadius(element);
    this.contact = fit && new Contact(fitPrimitive(solid, element, fit), growthLimit(fit));
  }

  distance(p: Vec3): number {
    return closestOnSimplex(this.element.corners, p[0], p[1], p[2], foot);
  }

  /** A point's distance in standard radii. */
  stretch(p: Vec3): number {
    return this.distance(p) / standardRadius(this.element, foot);
  }

  /** A point's distance from the standard primitive, measured from its foot. */
  gap(p: Vec3): number {
    return this.distance(p) - standardRadius(this.element, foot);
  }

  /** Whether a point is in view. One of the surface has its outward normal. */
  sees(p: Vec3, normal?: Vec3): boolean {
    const radius = this.distance(p);
    return (!normal || dot(sub(p, pointAt(foot, 0)), normal) > LEAST_CARRIED_FACING * radius) && this.meets(p);
  }

  /** Whether nothing lies between the element and a point. */
  meets(p: Vec3): boolean {
    const radius = this.distance(p);
    const [x, y, z] = p;
    return (this.contact?.reaches(foot, x, y, z, radius) ?? true) && isSeen(this.solid, foot, x, y, z);
  }

  /** Whether the target keeps clear of the strip between a side and its feet. Seeing both ends does not ensure that. */
  seesSide(a: Vec3, b: Vec3): boolean {
    const { bvh } = this.solid;
    const [footA, footB] = [a, b].map((p) => bearingOf(this.element, p).foot);
    const topA = lerp(a, footA, OFF_SURFACE), topB = lerp(b, footB, OFF_SURFACE);
    if (crossesTarget(bvh, topA, topB, footA)) return false;
    return distance(footA, footB) === 0 || !crossesTarget(bvh, topB, footB, footA);
  }

  /** Whether a side is too much of a curve in the domain to be a patch's border. From one foot it is a great circle. */
  bends(a: Vec3, b: Vec3): boolean {
    if (this.element.radii.length === 1 || distance(a, b) < SHORT_SIDE * this.distance(a)) return false;
    const { epsilon } = this;
    const [start, ...others] = [0, 1, ...BEND_PROBES].map((share) => {
      const { foot, direction } = bearingOf(this.element, lerp(a, b, share));
      return domainPoint(epsilon, foot, direction).tip;
    });
    const along = unit(sub(others[0], start));
    return others.some((tip) => norm(cross(sub(tip, start), along)) > MOST_BEND * epsilon);
  }

  /** A cavity can float in front of a triangle without crossing any of its walls. */
  private isEclipsed(corners: [Vec3, Vec3, Vec3]): boolean {
    this.shadows ??= this.solid.cavities.map((p) => shadowOf(this.solid, this.element, p));
    return this.shadows.some(([from, to]) => segmentMeetsTriangle(from, to, corners[0], corners[1], corners[2]));
  }

  /** The least cosine at which the element sees a triangle, or 0 unless it sees all of it well enough to carry it. */
  view(corners: [Vec3, Vec3, Vec3], meets: (p: Vec3, k: number) => boolean = (p) => this.meets(p)): number {
    const cosine = this.facing(...corners, LEAST_CARRIED_FACING);
    if (cosine <= LEAST_CARRIED_FACING && cosine !== -Infinity) return 0;
    if (!corners.every(meets)) return 0;
    for (let k = 0; k < 3; k++) {
      const a = corners[k], b = corners[(k + 1) % 3];
      if (distance(a, b) < SHORT_SIDE * this.distance(a)) continue;
      // Round a face, a bent side would break the remeshing if it came to lie on the patch's border.
      if ((this.element.radii.length === 3 && this.bends(a, b)) || !this.seesSide(a, b)) return 0;
    }
    if (this.isEclipsed(corners)) return 0;
    if (cosine > 0) return cosine;
    // A sliver, which floating point could not decide.
    return facesAwayExactly(cornersOf(this.element), corners) ? LEAST_CARRIED_FACING : 0;
  }
}
