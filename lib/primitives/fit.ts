/** Local primitive fitting (paper 5.2). */
import type { Graph } from "../geometry/graph.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { edgeGraph } from "../geometry/mesh_graph.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import type { Solid } from "../geometry/solid.ts";
import { type Element, standardRadius } from "./element.ts";
import { type Template, templateOf } from "./template.ts";

export interface FitOptions {
  /** The weight of expansion against smoothness, at the paper's resolution. Default 10. */
  w: number;
  /** How often the target radius grows by 10% of the initial radius. Default 25. */
  growthSteps: number;
  /** About how many directions a sphere gets. Default 50, or 400 without refinement; the paper has 1,588. */
  directions: number;
}

export const PAPER_DIRECTIONS = 1588;
/** The paper's step, as a share of the initial radius. */
const GROWTH_PER_STEP = 0.1;
/** Sweeps stop when no radius is further than this share of its initial value from satisfying its equation. */
const RESIDUAL = 1e-3;
/** Rays go this far past the element's greatest growth limit, since smoothing can lift a radius above its own. */
const RAY_MARGIN = 1.1;

/** No radius exceeds this multiple of the standard primitive's. */
export const growthLimit = ({ growthSteps }: FitOptions): number => 1 + GROWTH_PER_STEP * growthSteps;

export interface Fit {
  element: Element;
  template: Template;
  /** The radii of the standard medial primitive. */
  initial: Float64Array;
  /** r^max: the distance to the target in each direction, or Infinity when it is beyond the growth limit. */
  ceiling: Float64Array;
  radii: Float64Array;
}

/**
 * Repeats r ← argmin rᵀLr + w‖r − r^tgt‖² subject to r ≤ r^max, with r^tgt = r + 0.1·r⁰ and L the Laplacian.
 * L + wI is diagonally dominant, so projected Gauss–Seidel converges with no factorisation and no penalty weight.
 */
export function growRadii(
  { starts, neighbours }: Graph,
  initial: Float64Array,
  ceiling: Float64Array,
  w: number,
  steps: number,
  residual: number = RESIDUAL,
): Float64Array {
  const count = initial.length;
  const radii = initial.map((r, i) => Math.min(r, ceiling[i]));
  const target = new Float64Array(count);
  const gained = initial.map((r) => GROWTH_PER_STEP * r);
  for (let step = 0; step < steps; step++) {
    for (let i = 0; i < count; i++) {
      const before = radii[i];
      target[i] = before + GROWTH_PER_STEP * initial[i];
      // Each radius is first guessed to gain what it gained last time.
      radii[i] = Math.min(before + gained[i], ceiling[i]);
      gained[i] = -before;
    }
    for (let converged = false; !converged;) {
      converged = true;
      for (let i = 0; i < count; i++) {
        const end = starts[i + 1], diagonal = w + end - starts[i];
        let sum = w * target[i];
        for (let k = starts[i]; k < end; k++) sum += radii[neighbours[k]];
        const r = Math.min(sum / diagonal, ceiling[i]);
        if (Math.abs(r - radii[i]) * diagonal > residual * w * initial[i]) converged = false;
        radii[i] = r;
      }
    }
    for (let i = 0; i < count; i++) gained[i] += radii[i];
  }
  return radii;
}

const foot = newFoot();

export function fitPrimitive({ bvh }: Solid, element: Element, options: FitOptions): Fit {
  const template = templateOf(element, options.directions);
  const { feet, directions } = template;
  const count = feet.length / 3;
  const initial = new Float64Array(count), ceiling = new Float64Array(count);
  const farthest = RAY_MARGIN * growthLimit(options) * Math.max(...element.radii);
  for (let i = 0; i < count; i++) {
    const x = feet[3 * i], y = feet[3 * i + 1], z = feet[3 * i + 2];
    closestOnSimplex(element.corners, x, y, z, foot);
    initial[i] = standardRadius(element, foot);
    const hit = rayCaster(bvh)(x, y, z, directions[3 * i], directions[3 * i + 1], directions[3 * i + 2], farthest);
    ceiling[i] = hit < farthest ? hit : Infinity;
  }
  // The graph Laplacian grows with the square of the spacing, so w does too, and means the same at any resolution.
  const w = options.w * PAPER_DIRECTIONS / options.directions;
  const graph = edgeGraph(template.triangles, count);
  const radii = growRadii(graph, initial, ceiling, w, options.growthSteps);
  return { element, template, initial, ceiling, radii };
}

/** The surface {footᵢ + rᵢ·dᵢ}. */
export function surfaceOf({ feet, directions, triangles }: Template, radii: Float64Array): Mesh {
  return { positions: feet.map((x, i) => x + radii[i / 3 | 0] * directions[i]), triangles };
}
