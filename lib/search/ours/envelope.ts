/**
 * The cost of the gaps between a skeleton's envelope and the samples. Each sample is kept with the facet nearest to it.
 * Edits are tried on one region at a time: the samples that they bear on. The arithmetic is in `envelope_kernel.as`.
 */
import type { Simplex } from "../../geometry/medial_mesh.ts";
import { bounds } from "../../geometry/mesh.ts";
import type { Ball } from "../../geometry/slab.ts";
import { flattened, lerp, type Vec3 } from "../../geometry/vector.ts";
import { KERNEL } from "./envelope_kernel.ts";
import { type Model, PRECISION } from "./placement.ts";
import type { Sample } from "./samples.ts";
import type { Facet } from "./skeleton.ts";

type Kernel = Record<string, (...values: number[]) => number>;

const compiled = new WebAssembly.Module(Uint8Array.fromBase64(KERNEL));
/** The kernel takes samples in runs of this many. With its copies and centres, a run takes this share of a page. */
const RUN = 64, RUN_PAGES = 33 * 288 / 2 ** 16;

export class Envelope {
  private readonly kernel: Kernel;
  private readonly origin: Vec3;
  private readonly size: number;

  /** `balls` are the skeleton's own, which its edits change. */
  constructor(private readonly samples: readonly Sample[], private readonly balls: readonly Ball[]) {
    const runs = Math.ceil(samples.length / RUN);
    const memory = new WebAssembly.Memory({ initial: 1 + Math.ceil(runs * RUN_PAGES) });
    const { min, max, size } = bounds(flattened(samples.map(({ centre }) => centre)));
    const kernel = this.kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Kernel;
    const [x, y, z] = this.origin = lerp(min, max, 0.5);
    this.size = size;
    const weightless = { ...samples.at(-1)!, linear: 0, quadratic: 0 };
    for (let i = 0; i < RUN * runs; i++) {
      const { centre, radius, linear, quadratic } = samples[i] ?? weightless;
      const framed = [(centre[0] - x) / size, (centre[1] - y) / size, (centre[2] - z) / size];
      kernel.addSample(framed[0], framed[1], framed[2], radius / size, linear * size, quadratic * size * size);
    }
    kernel.findCentres();
  }

  get cost(): number {
    return this.kernel.cost();
  }

  private setSlab(number: number, corners: number, a: Ball, b: Ball = a, c: Ball = b): void {
    const x = this.origin[0], y = this.origin[1], z = this.origin[2], scale = 1 / this.size;
    // deno-fmt-ignore
    this.kernel.setSlab(
      number, corners,
      (a[0] - x) * scale, (a[1] - y) * scale, (a[2] - z) * scale, a[3] * scale,
      (b[0] - x) * scale, (b[1] - y) * scale, (b[2] - z) * scale, b[3] * scale,
      (c[0] - x) * scale, (c[1] - y) * scale, (c[2] - z) * scale, c[3] * scale,
    );
  }

  private setFacet({ number, corners }: Facet): void {
    const { balls } = this, last = corners.length - 1;
    this.setSlab(number, corners.length, balls[corners[0]], balls[corners[last && 1]], balls[corners[last]]);
  }

  private setLink(link: Simplex, apex: Ball): void {
    const { balls } = this;
    if (link.length === 0) this.setSlab(0, 1, apex);
    else this.setSlab(0, link.length + 1, apex, balls[link[0]], balls[link[link.length - 1]]);
  }

  private tryFacets(facets: readonly Facet[]): void {
    this.kernel.begin(0);
    for (const facet of facets) {
      this.setFacet(facet);
      this.kernel.lower();
    }
  }

  private tryLinks(links: readonly Simplex[], apex: Ball, withWays: boolean = false): void {
    this.kernel.begin(+withWays);
    for (const link of links) {
      this.setLink(link, apex);
      this.kernel.lower();
    }
  }

  /** Makes the samples of some facets the region. They may go to the `rivals`, which stay. */
  open(removed: readonly Facet[], rivals: readonly Facet[]): void {
    this.kernel.clear();
    for (const { number } of removed) this.kernel.gatherOwned(number);
    if (rivals.length === 0) return;
    this.tryFacets(rivals);
    this.kernel.keep();
  }

  /** Adds to the region the samples that the facets from an apex to some links would take from others. */
  widen(links: readonly Simplex[], apex: Ball): void {
    for (const link of links) {
      this.setLink(link, apex);
      this.kernel.gatherTaken();
    }
  }

  /** The change in the region's cost with those facets in place of the removed ones. */
  change(links: readonly Simplex[], apex: Ball): number {
    this.tryLinks(links, apex);
    return this.kernel.change();
  }

  /** Adds that cost to a model about the apex. */
  linearise(links: readonly Simplex[], apex: Ball, { hessian, gradient }: Model): void {
    const { kernel, size } = this;
    this.tryLinks(links, apex, true);
    kernel.linearise(PRECISION * apex[3] / size);
    for (let j = 0; j < 4; j++) {
      for (let k = 0; k < 4; k++) hessian[j][k] += kernel.modelEntry(j, k) / size / size;
      gradient[j] += kernel.modelEntry(j, 4) / size;
    }
  }

  /** Shares the region's samples between their rivals and the facets that an edit has made. */
  update(made: readonly Facet[]): void {
    this.tryFacets(made);
    this.kernel.commit();
  }

  /** Gives some facets all the samples to which they are nearest. */
  claim(facets: Iterable<Facet>): void {
    const { kernel } = this;
    for (const facet of facets) {
      this.setFacet(facet);
      kernel.clear();
      kernel.gatherTaken();
      kernel.begin(0);
      kernel.lower();
      kernel.commit();
    }
  }

  /** The sample of some facets that lies farthest outside the envelope. */
  farthest(facets: readonly Facet[]): Sample | undefined {
    this.open(facets, []);
    return this.samples[this.kernel.farthest()];
  }
}
