/** The writer's search for the template that a primitive was fitted on. A reader is told it, and needs none of this. */
import { addScaled, distance, dot, norm, pointAt, sub } from "../../geometry/vector.ts";
import { type Element, meanRadius } from "../../primitives/element.ts";
import { type Template, templateOf } from "../../primitives/template.ts";
import { type Rays, RAYS_PER_VERTEX } from "./positions.ts";

/** Refinement keeps the template's vertices first and in order, so this many misses in a row are their end. */
const MOST_MISSES = 24;
/** A vertex is on a ray if it is this near, as a share of its coordinates. */
const ROUNDING = 1e-13;
/** With fewer vertices on rays, a template costs more bytes than it saves. */
const LEAST_HITS = 6;
/** The finest template that is looked for has about 3,000 directions on a sphere. */
const MOST_QUARTER = 24;

function stridesOn({ feet, directions }: Template, positions: Float64Array): number[] {
  const strides: number[] = [];
  let end = 0;
  for (let v = 0, last = -1; 3 * v < positions.length && v < end + MOST_MISSES; v++) {
    const p = pointAt(positions, v);
    strides.push(0);
    for (let ray = last + 1; 3 * ray < feet.length; ray++) {
      const foot = pointAt(feet, ray), direction = pointAt(directions, ray), radius = dot(sub(p, foot), direction);
      if (!(radius > 0 && distance(p, addScaled(foot, direction, radius)) < ROUNDING * (norm(p) + radius))) continue;
      strides[v] = ray - last;
      last = ray;
      end = v + 1;
      break;
    }
  }
  return strides.slice(0, end);
}

/** `likely` is the number of steps from equator to pole to try first. */
export function findRays(element: Element, positions: Float64Array, likely: number): Rays | undefined {
  if (!(meanRadius(element) > 0)) return undefined;
  const most = RAYS_PER_VERTEX * positions.length / 3;
  let best: Rays | undefined, mostHits = LEAST_HITS - 1;
  for (let k = 1; k <= MOST_QUARTER; k++) {
    const template = templateOf(element, (4 * (k === 1 ? likely : k)) ** 2 / Math.PI), { layout, feet } = template;
    if (!(feet.length / 3 <= most) && k > 1) break;
    const strides = stridesOn(template, positions), hits = strides.filter(Boolean).length;
    // A degenerate element has no proper template.
    const isProper = layout.rings.flat().every((n) => n >= 0) && Math.max(layout.quarter, layout.rings.length) <= most;
    if (hits <= mostHits || feet.length / 3 > most || !isProper) continue;
    best = { layout, strides };
    mostHits = hits;
    // Another template has a few rays in common with the right one, but not most.
    if (hits > 0.6 * strides.length && hits > feet.length / 12) break;
  }
  return best;
}
