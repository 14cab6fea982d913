/** The variables of the optimisation: x, y, z of each vertex, and then the radii. */
import { seededRandom } from "../../base/random.ts";
import { addScaled, dot, pointAt, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import type { Sample } from "./density.ts";
import { EDGE_RADII, edgeEnvelope, type Envelope, RING_RADII, VERTEX_RADII, vertexEnvelope } from "./envelopes.ts";
import type { Model } from "./problem.ts";

/** `standard` primitives are spheres and cones, with one radius at each vertex. */
export type PrimitiveKind = "generalized" | "standard";

/** In voxels. A thinner bar would have a density under 1 even on its axis. */
const LEAST_RADIUS = 1;
/** Vertices stay this far inside the box, so that it cuts no edge. */
const INSET = 0.5;
/** In voxels: the most that a vertex starts from its given place, along each axis. */
const NUDGE = 0.1;
/** In voxels: the step of the central differences. */
const DELTA = 1e-6;

/** The coordinate axis most nearly across an edge, z before y before x, made perpendicular to it. */
function referenceOf(a: Vec3, b: Vec3): Vec3 {
  const along = unit(sub(b, a)), axes: Vec3[] = [[0, 0, 1], [0, 1, 0], [1, 0, 0]];
  const axis = axes.reduce((best, next) => Math.abs(dot(next, along)) < Math.abs(dot(best, along)) ? next : best);
  return unit(addScaled(axis, along, -dot(axis, along)));
}

export class DesignSpace {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Vertices, then edges. */
  readonly elements: readonly (readonly number[])[];
  private readonly firstRadius: number;
  private readonly references: Vec3[];
  /** Each radius of each element is the mean of two variables, which may be the same one. */
  private readonly sources: [number, number][][];

  constructor(private readonly model: Model, kind: PrimitiveKind) {
    const { vertices, edges, grid } = model, first = 3 * vertices.length;
    this.firstRadius = first;
    this.elements = [...vertices.map((_, v) => [v]), ...edges];
    this.references = edges.map(([a, b]) => referenceOf(vertices[a], vertices[b]));
    let size = kind === "standard" ? first + vertices.length : first;
    this.sources = this.elements.map(([a, b = a]) =>
      Array.from({ length: a === b ? VERTEX_RADII : EDGE_RADII }, (_, k) => {
        if (kind === "generalized") {
          const own = size++;
          return [own, own];
        }
        // A cone's three rings have the radius at a, the mean of both, and the radius at b.
        const ring = Math.floor(k / RING_RADII);
        return [first + (ring < 2 ? a : b), first + (ring < 1 ? a : b)];
      })
    );
    this.lower = Float64Array.from({ length: size }, (_, i) => i < first ? INSET : LEAST_RADIUS);
    this.upper = this.lower.map((_, i) => i < first ? grid[i % 3] - INSET : Math.hypot(...grid));
  }

  /** The nearest design within the bounds. */
  clamped(design: Float64Array): Float64Array {
    return design.map((x, i) => Math.min(Math.max(x, this.lower[i]), this.upper[i]));
  }

  /** The problem's graph with the least radii. */
  thinnest(): Float64Array {
    const design = this.lower.slice();
    design.set(this.model.vertices.flat());
    return this.clamped(design);
  }

  /** With its vertices moved a little. Symmetry can make a saddle: no gradient leads a flat frame out of its plane. */
  nudged(design: Float64Array): Float64Array {
    const random = seededRandom(1);
    return this.clamped(design.map((x, i) => i < this.firstRadius ? x + NUDGE * (2 * random() - 1) : x));
  }

  /** With every radius longer by `growth`. */
  grown(design: Float64Array, growth: number): Float64Array {
    return this.clamped(design.map((x, i) => i < this.firstRadius ? x : x + growth));
  }

  private envelope(design: Float64Array, n: number): Envelope {
    const element = this.elements[n], corners = element.map((v) => pointAt(design, v));
    const radii = new Float64Array(this.sources[n].map(([i, j]) => (design[i] + design[j]) / 2));
    if (element.length === 1) return vertexEnvelope(element, corners, radii);
    return edgeEnvelope(element, corners, radii, this.references[n - this.model.vertices.length]);
  }

  envelopes(design: Float64Array): Envelope[] {
    return this.elements.map((_, n) => this.envelope(design, n));
  }

  /** The gradient of Σ weight·φ over the samples, by central differences. */
  gradient(design: Float64Array, samples: readonly Sample[]): Float64Array {
    const gradient = new Float64Array(design.length), changed = design.slice();
    for (const [n, own] of Map.groupBy(samples.filter(({ weight }) => weight !== 0), ({ owner }) => owner)) {
      const coordinates = this.elements[n].flatMap((v) => [3 * v, 3 * v + 1, 3 * v + 2]);
      for (const i of new Set([...coordinates, ...this.sources[n].flat()])) {
        for (const delta of [-DELTA, DELTA]) {
          changed[i] = design[i] + delta;
          const { depth } = this.envelope(changed, n);
          for (const { x, y, z, phi, weight } of own) {
            gradient[i] += weight * (depth(x, y, z, Infinity) - phi) / (2 * delta);
          }
        }
        changed[i] = design[i];
      }
    }
    return gradient;
  }
}
