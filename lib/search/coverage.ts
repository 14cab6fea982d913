/** The samples that each element's primitive covers. Moving one vertex changes few elements, so all are remembered. */
import { keyOf, type SimplexKey } from "../geometry/complex.ts";
import type { Simplex } from "../geometry/medial_mesh.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { Contact, isSeen } from "../primitives/contact.ts";
import { type Element, elementAt, standardRadius } from "../primitives/element.ts";
import { type Fit, type FitOptions, fitPrimitive, growthLimit } from "../primitives/fit.ts";
import type { MedialDomain } from "../skeleton/medial_domain.ts";
import { BLOCK, type Samples } from "./samples.ts";

// Refinement carries whole triangles, so a sample needs a margin in both visibility and reach.
/** The least cosine between a sample's normal and the way to it: the surface is seen at 9° or more. */
const LEAST_SAMPLE_FACING = 0.15;
/** The share of the allowed growth that may be needed to reach a sample. */
const SHARE_OF_GROWTH = 0.93;
/** Typed arrays are slow to make, so this many elements are kept for reuse. */
const REMEMBERED_ELEMENTS = 20_000;

const foot = newFoot();

export class Coverage {
  private readonly remembered = new Map<SimplexKey, Uint32Array>();
  private readonly elements = new Map<SimplexKey, Element>();
  private readonly limit: number;

  constructor(readonly domain: MedialDomain, readonly samples: Samples, readonly fit: FitOptions) {
    this.limit = 1 + SHARE_OF_GROWTH * (growthLimit(fit) - 1);
  }

  element(s: Simplex): Element {
    if (this.elements.size > REMEMBERED_ELEMENTS) this.elements.clear();
    const key = keyOf(s), known = this.elements.get(key);
    if (known) return known;
    const element = elementAt(this.domain.axis, s);
    this.elements.set(key, element);
    return element;
  }

  /** The sample's distance if it faces the element within the growth limit, else 0. Leaves its foot in `foot`. */
  private distanceInRange(element: Element, i: number): number {
    const { positions, normals } = this.samples;
    const x = positions[3 * i], y = positions[3 * i + 1], z = positions[3 * i + 2];
    const radius = closestOnSimplex(element.corners, x, y, z, foot);
    if (radius > this.limit * standardRadius(element, foot)) return 0;
    const facing = (x - foot[0]) * normals[3 * i] + (y - foot[1]) * normals[3 * i + 1] +
      (z - foot[2]) * normals[3 * i + 2];
    return facing > LEAST_SAMPLE_FACING * radius ? radius : 0;
  }

  /** The cheapest test, which casts no ray. It errs only towards yes. */
  faces(element: Element, i: number): boolean {
    return this.distanceInRange(element, i) > 0;
  }

  /** The test without the fit. It errs only towards yes. */
  sees(element: Element, i: number): boolean {
    return this.faces(element, i) && this.isSeenFromFoot(i);
  }

  private isSeenFromFoot(i: number): boolean {
    const { positions } = this.samples;
    return isSeen(this.domain.solid, foot, positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]);
  }

  /** The greatest distance from the element at which it can cover a sample. */
  rangeOf({ radii }: Element): number {
    return this.limit * Math.max(...radii);
  }

  isBlockWithin(range: number, { corners }: Element, block: number): boolean {
    const { blocks } = this.samples, at = 4 * block;
    return closestOnSimplex(corners, blocks[at], blocks[at + 1], blocks[at + 2], foot) <= range + blocks[at + 3];
  }

  /** The samples in every block that comes within the element's range. */
  near(element: Element): number[] {
    const count = this.samples.areas.length, range = this.rangeOf(element), found: number[] = [];
    for (let block = 0; BLOCK * block < count; block++) {
      if (!this.isBlockWithin(range, element, block)) continue;
      const end = Math.min(BLOCK * (block + 1), count);
      for (let i = BLOCK * block; i < end; i++) found.push(i);
    }
    return found;
  }

  /** Fits the element's primitive. */
  contactOf(element: Element): Contact {
    return new Contact(fitPrimitive(this.domain.solid, element, this.fit), growthLimit(this.fit));
  }

  /** Whether the fit is in contact with the target in the direction of a sample that faces it. It casts no ray. */
  touches(contact: Contact, i: number): boolean {
    const { positions } = this.samples, radius = this.distanceInRange(contact.fit.element, i);
    return radius > 0 && contact.reaches(foot, positions[3 * i], positions[3 * i + 1], positions[3 * i + 2], radius);
  }

  /** The samples that the element sees, and in whose direction its fitted primitive is in contact. */
  of(s: Simplex): Uint32Array {
    const known = this.remembered.get(keyOf(s));
    if (known) return known;
    const covered = this.metBy(fitPrimitive(this.domain.solid, this.element(s), this.fit));
    this.remembered.set(keyOf(s), covered);
    return covered;
  }

  /** The same for a primitive that is already fitted. */
  metBy(fit: Fit): Uint32Array {
    const contact = new Contact(fit, growthLimit(this.fit));
    return new Uint32Array(this.near(fit.element).filter((i) => this.touches(contact, i) && this.isSeenFromFoot(i)));
  }

  /** How many of the elements cover each sample. */
  counts(elements: readonly Simplex[]): Int32Array {
    const counts = new Int32Array(this.samples.areas.length);
    for (const s of elements) for (const i of this.of(s)) counts[i]++;
    return counts;
  }
}
