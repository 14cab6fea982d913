/** The cost of the gaps between a skeleton's envelope and the samples. Each sample is kept with the facet nearest to it. */
import { type Ball, Probes, type Slab } from "../../geometry/slab.ts";
import { centroid, distance, flattened, length3 } from "../../geometry/vector.ts";
import { type Model, PRECISION } from "./placement.ts";
import type { Sample } from "./samples.ts";
import type { Facet } from "./skeleton.ts";

/** Samples come in spatial order, so this many in a row lie close together and can be ruled out at once. */
const BLOCK = 24;

/** The samples of the facets that an edit removes. */
export interface Region {
  samples: number[];
  /** For each, the nearest of the facets that stay, and its field. */
  rivals: (Facet | undefined)[];
  rivalFields: number[];
}

const slabsOf = (facets: readonly Facet[]): Slab[] => facets.map(({ slab }) => slab);

export class Envelope {
  private readonly radii: Float64Array;
  private readonly linear: Float64Array;
  private readonly quadratic: Float64Array;
  /** The envelope's field at each sample, and the facet that gives it. */
  private readonly fields: Float64Array;
  private readonly owners: (Facet | undefined)[];
  /** The samples' centres, with the fields of the latest trial. */
  private readonly probes: Probes;
  /** The centre of each block, and each sample's distance from its own. */
  private readonly centres: Probes;
  private readonly offsets: Float64Array;
  /** A field changes no faster than its point moves. So a slab with more than this at a block's centre takes none of it. */
  private readonly bounds: Float64Array;

  constructor(readonly samples: readonly Sample[], facets: readonly Facet[]) {
    const points = samples.map(({ centre }) => centre);
    const blocks = Array.from({ length: Math.ceil(points.length / BLOCK) }, (_, k) => k * BLOCK);
    const centres = blocks.map((first) => centroid(points.slice(first, first + BLOCK)));
    this.radii = Float64Array.from(samples, ({ radius }) => radius);
    this.linear = Float64Array.from(samples, ({ linear }) => linear);
    this.quadratic = Float64Array.from(samples, ({ quadratic }) => quadratic);
    this.fields = new Float64Array(samples.length).fill(Infinity);
    this.owners = samples.map(() => undefined);
    this.probes = new Probes(flattened(points));
    this.centres = new Probes(flattened(centres));
    this.offsets = Float64Array.from(points, (p, i) => distance(p, centres[i / BLOCK | 0]));
    this.bounds = new Float64Array(blocks.length).fill(Infinity);
    this.claim(facets);
  }

  /** What sample i costs with these fields. */
  private costOf(i: number, fields: Float64Array): number {
    const gap = fields[i] + this.radii[i];
    return this.linear[i] * Math.abs(gap) + this.quadratic[i] * gap * gap;
  }

  get cost(): number {
    return this.fields.reduce((sum, _, i) => sum + this.costOf(i, this.fields), 0);
  }

  /** The sample of some facets that lies farthest outside the envelope. */
  farthest(facets: readonly Facet[]): Sample | undefined {
    const owned = facets.flatMap(({ samples }) => samples);
    return this.samples[owned.reduce((i, j) => this.fields[i] >= this.fields[j] ? i : j, owned[0])];
  }

  /** Which slab has the least field at sample i, or −1 if none is below the probe's. */
  private nearest(slabs: readonly Slab[], i: number): number {
    let nearest = -1;
    for (let k = 0; k < slabs.length; k++) if (slabs[k].lowers(this.probes, i)) nearest = k;
    return nearest;
  }

  /** Gives sample i to a facet, with its probe's field. */
  private assign(i: number, facet: Facet): void {
    const block = i / BLOCK | 0;
    this.owners[i]?.samples.splice(this.owners[i].samples.lastIndexOf(i), 1);
    facet.samples.push(i);
    this.owners[i] = facet;
    this.fields[i] = this.probes.fields[i];
    this.bounds[block] = Math.max(this.bounds[block], this.fields[i] + this.offsets[i]);
  }

  /** Calls `visit` wherever one of the slabs is nearer to a sample than its facet is, with that field in its probe. */
  private whereNearer(slabs: readonly Slab[], visit: (i: number, slab: number) => void): void {
    const { bounds, centres, fields, offsets, probes } = this;
    for (let block = 0; block < bounds.length; block++) {
      const first = BLOCK * block, end = Math.min(first + BLOCK, fields.length);
      for (let k = 0; k < slabs.length; k++) {
        centres.fields[block] = bounds[block];
        if (!slabs[k].lowers(centres, block)) continue;
        let bound = -Infinity;
        for (let i = first; i < end; i++) {
          probes.fields[i] = fields[i];
          if (centres.fields[block] - offsets[i] < fields[i] && slabs[k].lowers(probes, i)) visit(i, k);
          bound = Math.max(bound, fields[i] + offsets[i]);
        }
        bounds[block] = bound;
      }
    }
  }

  /** Gives some facets all the samples to which they are nearest. */
  claim(facets: readonly Facet[]): void {
    this.whereNearer(slabsOf(facets), (i, k) => this.assign(i, facets[k]));
  }

  regionOf(removed: readonly Facet[], staying: readonly Facet[]): Region {
    const region: Region = { samples: [], rivals: [], rivalFields: [] };
    const slabs = slabsOf(staying), { fields } = this.probes;
    for (const facet of removed) {
      for (const i of facet.samples) {
        fields[i] = Infinity;
        const k = this.nearest(slabs, i);
        region.samples.push(i);
        region.rivals.push(k < 0 ? undefined : staying[k]);
        region.rivalFields.push(fields[i]);
      }
    }
    return region;
  }

  /** The samples that some slabs would take from their facets, other than those of a region. */
  takenBy(slabs: readonly Slab[], apart?: Region): Region {
    const taken = new Set<number>();
    this.whereNearer(slabs, (i) => taken.add(i));
    for (const i of apart?.samples ?? []) taken.delete(i);
    const samples = [...taken];
    return { samples, rivals: samples.map((i) => this.owners[i]), rivalFields: samples.map((i) => this.fields[i]) };
  }

  /** The change in a region's cost with some slabs in place of its facets. */
  change({ samples, rivalFields }: Region, slabs: readonly Slab[]): number {
    const { probes } = this;
    let sum = 0;
    for (let k = 0, last = 0; k < samples.length; k++) {
      const i = samples[k], first = last;
      probes.fields[i] = rivalFields[k];
      // The slab that was nearest to the sample before goes first, which rules most others out early.
      slabs[first].lowers(probes, i);
      for (let j = 0; j < slabs.length; j++) if (j !== first && slabs[j].lowers(probes, i)) last = j;
      sum += this.costOf(i, probes.fields) - this.costOf(i, this.fields);
    }
    return sum;
  }

  /** Adds a region's cost to a model for the slabs' first corner. |gap| is taken as the parabola that touches it. */
  linearise({ samples, rivalFields }: Region, slabs: readonly Slab[], { hessian, gradient }: Model): void {
    const { positions, fields, weights } = this.probes;
    const leastGap = PRECISION * slabs[0].a[3];
    const slope: Ball = [0, 0, 0, 0];
    for (let k = 0; k < samples.length; k++) {
      const i = samples[k];
      fields[i] = rivalFields[k];
      const nearest = this.nearest(slabs, i);
      if (nearest < 0) continue;
      // The gap is |x − c| − r, for the ball (c, r) of which the corner has this share.
      const { a, b, c } = slabs[nearest], share = weights[2 * i], second = weights[2 * i + 1];
      for (let j = 0; j < 3; j++) {
        slope[j] = c[j] + share * (a[j] - c[j]) + second * (b[j] - c[j]) - positions[3 * i + j];
      }
      const away = length3(slope[0], slope[1], slope[2]) || 1;
      for (let j = 0; j < 3; j++) slope[j] *= share / away;
      slope[3] = -share;
      const gap = fields[i] + this.radii[i];
      const weight = this.linear[i] / Math.max(Math.abs(gap), leastGap) + 2 * this.quadratic[i];
      for (let j = 0; j < 4; j++) {
        gradient[j] += weight * gap * slope[j];
        for (let l = 0; l < 4; l++) hessian[j][l] += weight * slope[j] * slope[l];
      }
    }
  }

  /** Shares a region's samples between their rivals and the facets that an edit has made. */
  update({ samples, rivals, rivalFields }: Region, made: readonly Facet[]): void {
    const slabs = slabsOf(made);
    // From the end, where a facet's list gives a sample up at once.
    for (let k = samples.length - 1; k >= 0; k--) {
      this.probes.fields[samples[k]] = rivalFields[k];
      const nearest = this.nearest(slabs, samples[k]);
      this.assign(samples[k], nearest < 0 ? rivals[k]! : made[nearest]);
    }
  }
}
