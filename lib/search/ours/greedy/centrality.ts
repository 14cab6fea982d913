/**
 * The greedy search's centrality term. The paper's draws each site to the middle of its cell. This one draws whole
 * elements to the medial axis, by how well their standard primitives, of radius r, fit. As shares of the shape's area:
 *
 *     stretch   Σ_samples area · min_elements max(0, distance/r − 1)²    puts faces in sheets
 *     squeeze   Σ_simplices area · (clearance − r)² / (r·max(clearance, r))    keeps edges from cutting corners
 *     bulk      Σ_simplices area, at the greater of clearance and r    keeps elements from doubling each other
 */
import { type Complex, type Edit, keyOf, type SimplexKey } from "../../../geometry/complex.ts";
import type { Simplex } from "../../../geometry/medial_mesh.ts";
import { surfaceArea } from "../../../geometry/mesh.ts";
import { closestOnSimplex, newFoot } from "../../../geometry/queries/closest_point.ts";
import { clearance } from "../../../geometry/solid.ts";
import { addScaled, areaNormal, distanceAt, norm, sub } from "../../../geometry/vector.ts";
import { cornersOf, type Element, standardRadius } from "../../../primitives/element.ts";
import type { Coverage } from "../../coverage.ts";

/** The term is smooth, so one coverage sample in this many serves as a probe. */
export const PROBE_STRIDE = 8;
/** This is the default growth limit, 3.5 radii, less one. Beyond it a sample is the coverage term's business. */
const GREATEST_STRETCH = 2.5;
/** Barycentric weights, for the second and third corner, of the points where an element's clearance is taken. */
const ON_EDGE = [[0.25, 0], [0.5, 0], [0.75, 0]];
const ON_FACE = [[1 / 3, 1 / 3]];
/**
 * The weights of squeeze and bulk, that of stretch being 1. Both are tuned: a cut corner counts about as much as a
 * stretch, and bulk is small, so that it decides only between skeletons that fit alike.
 */
const SQUEEZE = 1.2, BULK = 0.1;

const foot = newFoot();

export class Centrality {
  readonly probeCount: number;
  private readonly area: number;
  private readonly stretches = new Map<SimplexKey, Float32Array>();
  private readonly squeezes = new Map<SimplexKey, number>();

  constructor(private readonly coverage: Coverage) {
    this.probeCount = Math.floor(coverage.samples.areas.length / PROBE_STRIDE);
    this.area = surfaceArea(coverage.domain.solid.mesh);
  }

  /** A probe's stretch, were this element its nearest. */
  stretch(element: Element, probe: number): number {
    const { positions, areas } = this.coverage.samples, i = PROBE_STRIDE * probe;
    const x = positions[3 * i], y = positions[3 * i + 1], z = positions[3 * i + 2];
    const radius = closestOnSimplex(element.corners, x, y, z, foot);
    const excess = Math.max(0, Math.min(radius / standardRadius(element, foot) - 1, GREATEST_STRETCH));
    return Math.fround(PROBE_STRIDE * areas[i] * excess * excess);
  }

  private stretchesOf(s: Simplex): Float32Array {
    if (!this.stretches.has(keyOf(s))) {
      const element = this.coverage.element(s);
      this.stretches.set(keyOf(s), new Float32Array(this.probeCount).map((_, probe) => this.stretch(element, probe)));
    }
    return this.stretches.get(keyOf(s))!;
  }

  /** Each probe's least stretch among some elements, and those that gave `others`. */
  leastStretches(elements: readonly Simplex[], others?: Float32Array): Float32Array {
    const least = others?.slice() ?? new Float32Array(this.probeCount).fill(Infinity);
    for (const s of elements) {
      const stretches = this.stretchesOf(s);
      for (let probe = 0; probe < least.length; probe++) {
        if (stretches[probe] < least[probe]) least[probe] = stretches[probe];
      }
    }
    return least;
  }

  /** A simplex's share of the envelope's area. A face takes from each of its sides the half-cylinder that it hides. */
  private envelope(s: Simplex): number {
    const { domain } = this.coverage, { positions, radii } = domain.axis;
    const halfCylinder = (u: number, v: number): number =>
      Math.PI * (radii[u] + radii[v]) / 2 * distanceAt(positions, u, v);
    if (s.length === 2) return 2 * halfCylinder(s[0], s[1]) / this.area;
    const [a, b, c] = s, sheet = norm(areaNormal(domain.point(a), domain.point(b), domain.point(c)));
    return (sheet - halfCylinder(a, b) - halfCylinder(b, c) - halfCylinder(a, c)) / this.area;
  }

  /** For each unit of area: the squeeze at a place on an edge or face, and the bulk beyond the standard radius. */
  private misfitAt(element: Element, [u, v]: number[]): number {
    const [a, b, c = a] = cornersOf(element);
    const p = addScaled(addScaled(a, sub(b, a), u), sub(c, a), v);
    foot.set([u, v], 3);
    const ratio = clearance(this.coverage.domain.solid, p) / standardRadius(element, foot);
    if (ratio < 1) return SQUEEZE * (1 - ratio) ** 2;
    return SQUEEZE * (ratio - 1) ** 2 / ratio + BULK * (ratio - 1);
  }

  private squeeze(s: Simplex): number {
    const known = this.squeezes.get(keyOf(s));
    if (known !== undefined) return known;
    const element = this.coverage.element(s), [a, b, c] = cornersOf(element);
    const area = c ? norm(areaNormal(a, b, c)) / this.area : this.envelope(s);
    const misfits = (c ? ON_FACE : ON_EDGE).map((place) => this.misfitAt(element, place));
    const squeeze = area * misfits.reduce((sum, x) => sum + x) / misfits.length;
    this.squeezes.set(keyOf(s), squeeze);
    return squeeze;
  }

  /** The squeeze of some simplices, and the part of their bulk that takes clearances to find. */
  squeezeOf(list: readonly Simplex[]): number {
    return list.reduce((sum, s) => s.length > 1 ? sum + this.squeeze(s) : sum, 0);
  }

  /** Their bulk at their own radii. */
  bulkOf(list: readonly Simplex[]): number {
    return list.reduce((sum, s) => s.length > 1 ? sum + BULK * this.envelope(s) : sum, 0);
  }

  private squeezeAndBulkOf(list: readonly Simplex[]): number {
    return this.squeezeOf(list) + this.bulkOf(list);
  }

  of(skeleton: Complex): number {
    const own = this.squeezeAndBulkOf(skeleton.simplices());
    return this.leastStretches(skeleton.elements()).reduce((sum, x) => sum + x, own);
  }

  /** The change by an edit, of which `change` lists the elements. */
  change(elements: readonly Simplex[], edit: Edit, { remove, add }: Edit): number {
    const gone = new Set(remove.map(keyOf));
    const rest = this.leastStretches(elements.filter((s) => !gone.has(keyOf(s))));
    const before = this.leastStretches(remove, rest), after = this.leastStretches(add, rest);
    const own = this.squeezeAndBulkOf(edit.add) - this.squeezeAndBulkOf(edit.remove);
    return after.reduce((sum, x, probe) => sum + x - before[probe], own);
  }
}
