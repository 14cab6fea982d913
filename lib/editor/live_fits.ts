/** Fits a draft as it is drawn. Results are kept by an element's corners, so an edit refits only what it touched. */
import { LRUCache } from "lru-cache";
import type { Checkpoint } from "../base/progress.ts";
import { seededRandom } from "../base/random.ts";
import { homology } from "../geometry/homology.ts";
import { elementsOf, type MedialMesh, type Simplex } from "../geometry/medial_mesh.ts";
import { joinMeshes, type Mesh } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { clearance, staysInside } from "../geometry/solid.ts";
import { pointAt } from "../geometry/vector.ts";
import { type Linking, linkingOf } from "../medial/linking.ts";
import { handlesCircled } from "../medial/match_handles.ts";
import { COVERAGE_SAMPLES } from "../pipeline/find_skeleton.ts";
import { settingsOf } from "../pipeline/options.ts";
import { type Element, elementAt } from "../primitives/element.ts";
import { type FitOptions, fitPrimitive, surfaceOf } from "../primitives/fit.ts";
import { Visibility } from "../refine/visibility.ts";
import { Coverage } from "../search/coverage.ts";
import { uncoveredSamples } from "../search/gap_error.ts";
import { coverageSamples, type Samples } from "../search/samples.ts";
import { skeletonOfSites } from "../skeleton/from_sites.ts";
import type { MedialDomain } from "../skeleton/medial_domain.ts";
import { digest } from "./digest.ts";
import { complexOf, type Draft, draftOf } from "./draft.ts";
import type { Topology } from "./protocol.ts";

interface LiveFit {
  key: string;
  mesh: Mesh;
  /** The samples that it meets. */
  covered: Uint32Array;
  visibility: Visibility;
  /** For each sample, 1 if the element sees it, −1 if not, and 0 until that is asked. */
  seen: Int8Array;
}

/** A draft's skeleton, and what can be said of it without fitting. */
export interface Inspected {
  /** The draft, with its sites on distinct vertices of the axis. They are the skeleton's first vertices. */
  draft: Draft;
  skeleton: MedialMesh;
  outside: Simplex[];
  topology: Topology;
}

interface Fitting extends Inspected {
  /** One for each element that is inside. */
  fits: (LiveFit & { element: Simplex })[];
  /** Zero for each sample that the saved diagram will not cover. */
  counts: Int32Array;
}

/** A fit takes some 40 kB. */
const REMEMBERED_FITS = 3000, REMEMBERED_TESTS = 30_000;

/** The paper's test of coverage (5.3), as a share of the size. */
const COVERING_DISTANCE = 1e-4;

const fitOptions = (w: number): FitOptions => settingsOf({ fit: { w } }).fit;

export class LiveFits {
  readonly samples: Samples;
  private readonly linking: Linking;
  private readonly fits = new LRUCache<string, LiveFit>({ max: REMEMBERED_FITS });
  private readonly inside = new LRUCache<string, boolean>({ max: REMEMBERED_TESTS });

  constructor(readonly domain: MedialDomain, seed: number) {
    this.samples = coverageSamples(domain.solid, COVERAGE_SAMPLES, seededRandom(seed));
    this.linking = linkingOf(domain.solid);
  }

  coverageAt(w: number): Coverage {
    return new Coverage(this.domain, this.samples, fitOptions(w));
  }

  private withSkeleton(draft: Draft): [Draft, MedialMesh] {
    const { domain } = this, { mode, points } = draft;
    if (mode === "hand" || points.length === 0) {
      const radii = Float64Array.from(points, (p) => clearance(domain.solid, p));
      return [draft, complexOf(draft).toMesh({ positions: Float64Array.from(points.flat()), radii })];
    }
    const sites = [...new Set(points.map((p) => domain.project(p)))], complex = skeletonOfSites(domain, sites);
    const skeleton = complex.toMesh(domain.axis, [...new Set([...sites, ...complex.vertices()])]);
    return [{ ...draft, points: sites.map((v) => domain.point(v)) }, skeleton];
  }

  private isInside(points: Draft["points"]): boolean {
    const { solid } = this.domain, key = points.join();
    const isInside = this.inside.get(key) ??
      (points.length === 1
        ? windingNumber(solid.bvh, points[0]) > 0
        : points.every((p) => this.isInside([p])) && staysInside(solid, points));
    this.inside.set(key, isInside);
    return isInside;
  }

  /** Equal Betti numbers are not enough: a loop drawn by hand may go round no handle. */
  private topologyOf(skeleton: MedialMesh): Topology {
    const shape = this.domain.solid.betti, { betti } = homology(skeleton);
    const circled = handlesCircled(skeleton, this.linking);
    return { skeleton: betti, shape, circled, matches: circled === shape[1] && betti.every((b, k) => b === shape[k]) };
  }

  inspect(given: Draft): Inspected {
    const [draft, skeleton] = this.withSkeleton(given), drawn = draftOf(skeleton, draft.w);
    const outside = complexOf(drawn).simplices().filter((s) => !this.isInside(s.map((v) => drawn.points[v])));
    return { draft, skeleton, outside, topology: this.topologyOf(skeleton) };
  }

  private fitOf(element: Element, coverage: Coverage): LiveFit {
    const key = digest(element.corners, Float64Array.of(coverage.fit.w)), known = this.fits.get(key);
    if (known) return known;
    const { solid } = this.domain, fit = fitPrimitive(solid, element, coverage.fit);
    const made = {
      key,
      mesh: surfaceOf(fit.template, fit.radii),
      covered: coverage.metBy(fit),
      visibility: new Visibility(solid, element),
      seen: new Int8Array(this.samples.areas.length),
    };
    this.fits.set(key, made);
    return made;
  }

  private sees({ visibility, seen }: LiveFit, i: number): boolean {
    seen[i] ||= visibility.sees(pointAt(this.samples.positions, i), pointAt(this.samples.normals, i)) ? 1 : -1;
    return seen[i] > 0;
  }

  /** The same as a fitting's `counts`, of finished primitives. */
  countsOn(primitives: readonly Mesh[]): Int32Array {
    const { positions, areas } = this.samples, bvh = buildBvh(joinMeshes(primitives));
    const reach = COVERING_DISTANCE * this.domain.solid.size;
    return Int32Array.from(
      areas,
      (_, i) => +(distanceToSurface(bvh, ...pointAt(positions, i), undefined, reach) < reach),
    );
  }

  async fit(draft: Draft, checkpoint: Checkpoint): Promise<Fitting> {
    const inspected = this.inspect(draft), coverage = this.coverageAt(draft.w);
    const outside = new Set(inspected.outside.map(String));
    const elements = elementsOf(inspected.skeleton).filter((element) => !outside.has(String(element)));
    const fits: Fitting["fits"] = [], counts = new Int32Array(this.samples.areas.length);
    for (const element of elements) {
      await checkpoint(fits.length / elements.length);
      const fit = this.fitOf(elementAt(inspected.skeleton, element), coverage);
      for (const i of fit.covered) counts[i]++;
      fits.push({ ...fit, element });
    }
    // Refinement goes beyond the fits, to all that some element sees.
    for (const i of uncoveredSamples(counts)) counts[i] = +fits.some((fit) => this.sees(fit, i));
    return { ...inspected, fits, counts };
  }
}
