/** The elements' sights, with quick searches for those nearest a point in standard radii. */
import { distance, type Vec3 } from "../geometry/vector.ts";
import { centroidOf, cornersOf } from "../primitives/element.ts";
import type { Sight } from "./sight.ts";

/** A sphere ties with the caps round it. This share of each element's rank settles it the same way everywhere. */
const TIE_BREAK = 1e-7;

export class Sights {
  readonly list: Sight[] = [];
  /** For each element its centre, how far its corners lie from that, and its greatest radius. */
  private readonly spheres: number[] = [];
  /** The stretches of the elements that a search has found, in ascending order. */
  private readonly stretches: number[] = [];

  /** Returns its number. */
  add(sight: Sight): number {
    const corners = cornersOf(sight.element), centre = centroidOf(sight.element);
    const extent = Math.max(...corners.map((p) => distance(p, centre)));
    this.spheres.push(...centre, extent, Math.max(...sight.element.radii));
    this.list.push(sight);
    return this.list.length - 1;
  }

  /** At most `count` elements within some standard radii of a point, the nearest first. */
  nearest(p: Vec3, limit: number, count: number = Infinity): number[] {
    return this.search(p, limit, count, true);
  }

  /** The same in plain distance, with no limit. */
  closest(p: Vec3, count: number): number[] {
    return this.search(p, Infinity, count, false);
  }

  private search(p: Vec3, limit: number, count: number, inRadii: boolean): number[] {
    const { list, spheres, stretches } = this;
    const found: number[] = [];
    const px = p[0], py = p[1], pz = p[2];
    for (let e = 0, at = 0; e < list.length; e++, at += 5) {
      const x = px - spheres[at], y = py - spheres[at + 1], z = pz - spheres[at + 2];
      const reach = spheres[at + 3] + limit * (inRadii ? spheres[at + 4] : 1);
      if (x * x + y * y + z * z > reach * reach) continue;
      const stretch = (inRadii ? list[e].stretch(p) : list[e].distance(p)) * (1 + TIE_BREAK * e);
      if (stretch > limit) continue;
      // An insertion sort, which drops the farthest once there are enough.
      if (found.length < count) found.push(e);
      let k = found.length - 1;
      for (; k > 0 && stretches[k - 1] > stretch; k--) {
        found[k] = found[k - 1];
        stretches[k] = stretches[k - 1];
      }
      found[k] = e;
      stretches[k] = stretch;
      if (found.length === count) limit = stretches[count - 1];
    }
    return found;
  }
}
