/** The samples that each element's primitive covers. Moving one vertex changes few elements, so all are remembered. */
import { keyOf, type SimplexKey } from "../geometry/complex.ts";
import type { Simplex } from "../geometry/medial_mesh.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { Contact, isSeen } from "../primitives/contact.ts";
import { type Element, elementAt, standardRadius } from "../primitives/element.ts";
import { type Fit, type FitOptions, fitPrimitive, growthLimit } from "../primitives/fit.ts";
import type { MedialDomain } from "../skeleton/medial_domain.ts";
import { BLOCK, type Samples } from "./samples.ts";

/** Refinement carries whole triangles, so a sample counts only when it is not at the very edge of sight or reach. */
const LEAST_FACING = 0.15, SHARE_OF_LIMIT = 0.93;
/** Typed arrays are slow to make, so this many elements are kept for reuse. */
const REMEMBERED_ELEMENTS = 20_000;

const foot = newFoot();

export class Coverage {
  private readonly remembered = new Map<SimplexKey, Uint32Array>();
  private readonly elements = new Map<SimplexKey, Element>();
  private readonly limit: number;

  constructor(readonly domain: MedialDomain, readonly samples: Samples, readonly fit: FitOptions) {
    this.limit = 1 + SHARE_OF_LIMIT * (growthLimit(fit) - 1);
  }

  element(s: Simplex): Element {
    if (this.elements.size > REMEMBERED_ELEMENTS) this.elements.clear();
    let element = this.elements.get(keyOf(s));
    if (!element) this.elements.set(keyOf(s), element = elementAt(this.domain.axis, s));
    return element;
  }

  /** The sample's distance if it faces the element within the growth limit, else 0. Leaves its foot in `foot`. */
  private distanceInRange(element: Element, i: number): number {
    const { positions, normals } = this.samples,
      x = positions[3 * i],
      y = positions[3 * i + 1],
      z = positions[3 * i + 2];
    const radius = closestOnSimplex(element.corners, x, y, z, foot);
    if (radius > this.limit * standardRadius(element, foot)) return 0;
    const facing = (x - foot[0]) * normals[3 * i] + (y - foot[1]) * normals[3 * i + 1] +
      (z - foot[2]) * normals[3 * i + 2];
    return facing > LEAST_FACING * radius ? radius : 0;
  }

  /** The cheapest test, which casts no ray. It errs only towards yes. */
  faces(element: Element, i: number): boolean {
    return this.distanceInRange(element, i) > 0;
  }

  /** The test without the fit. It errs only towards yes. */
  sees(element: Element, i: number): boolean {
    const { positions } = this.samples;
    return this.faces(element, i) &&
      isSeen(this.domain.solid, foot, positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]);
  }

  /** The samples in every block that comes within the element's growth limit. */
  near(element: Element): number[] {
    const { blocks, areas } = this.samples, reach = this.limit * Math.max(...element.radii), found: number[] = [];
    for (let b = 0; b < blocks.length; b += 4) {
      if (closestOnSimplex(element.corners, blocks[b], blocks[b + 1], blocks[b + 2], foot) > reach + blocks[b + 3]) {
        continue;
      }
      for (let i = BLOCK * b / 4, end = Math.min(i + BLOCK, areas.length); i < end; i++) found.push(i);
    }
    return found;
  }

  /** The samples that the element sees, and in whose direction its fitted primitive is in contact. */
  of(s: Simplex): Uint32Array {
    const known = this.remembered.get(keyOf(s));
    if (known) return known;
    const covered = this.metBy(fitPrimitive(this.domain.solid, this.element(s), this.fit));
    this.remember(s, covered);
    return covered;
  }

  /** The same for a primitive that is already fitted. */
  metBy(fit: Fit): Uint32Array {
    const { solid } = this.domain, { positions } = this.samples, { element } = fit;
    const contact = new Contact(fit, growthLimit(this.fit));
    return new Uint32Array(
      this.near(element).filter((i) => {
        const radius = this.distanceInRange(element, i),
          x = positions[3 * i],
          y = positions[3 * i + 1],
          z = positions[3 * i + 2];
        return radius > 0 && contact.reaches(foot, x, y, z, radius) && isSeen(solid, foot, x, y, z);
      }),
    );
  }

  knows(s: Simplex): boolean {
    return this.remembered.has(keyOf(s));
  }

  /** Takes a result worked out by another thread. */
  remember(s: Simplex, covered: Uint32Array): void {
    this.remembered.set(keyOf(s), covered);
  }

  /** How many of the elements cover each sample. */
  counts(elements: readonly Simplex[]): Int32Array {
    const counts = new Int32Array(this.samples.areas.length);
    for (const s of elements) this.count(counts, s, 1);
    return counts;
  }

  count(counts: Int32Array, s: Simplex, change: 1 | -1): void {
    const covered = this.of(s);
    for (let k = 0; k < covered.length; k++) counts[covered[k]] += change;
  }
}
