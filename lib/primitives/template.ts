/** The discretised directions d(P) of a sphere, cone or slab (paper 5.2), as fine as a fit asks for. */
import { distance, type Vec3 } from "../geometry/vector.ts";
import { cornersOf, type Element, meanRadius } from "./element.ts";
import { cosLatitude, layOut, mirrored, type Template, wedgesOf } from "./layout.ts";

export type { Template };

/** Along an element, directions are as far apart as they are round it at this multiple of its radius… */
export const STRETCH = 2;
/** …until an edge, or a side of a face, would need more than this many steps for each step in a half turn. */
const CONE_STEPS = 4, SLAB_STEPS = 1.5;

export const sideLengths = (corners: Vec3[]): number[] =>
  corners.map((p, k) => distance(p, corners[(k + 1) % corners.length]));

/** The rings of a sphere or cone: two caps, with a tube of `steps` between them. */
function capsuleRings(quarter: number, steps: number): number[][] {
  const equator = 4 * quarter;
  const cap = Array.from({ length: quarter }, (_, i) => [Math.max(1, Math.round(equator * cosLatitude(i, quarter)))]);
  return mirrored(cap, Array(steps + 1).fill([equator]));
}

/** The rings of a slab: on each flat face they grow from a pole to the outline, and the rim joins the two. */
function slabRings(corners: Vec3[], quarter: number, spacing: number): number[][] {
  const steps = sideLengths(corners).map((length) => Math.ceil(length / spacing));
  const wedges = wedgesOf(corners);
  // A triangle's centroid is about a third of its longest side from its outline.
  const flats = Math.ceil(Math.max(...steps) / 3);
  const pole = [1, 0, 0, 0, 0, 0];
  const flat = Array.from({ length: flats }, (_, i) => steps.flatMap((n) => [0, Math.ceil(n * ((i + 1) / flats))]));
  const rim = Array.from({ length: 2 * quarter - 1 }, (_, i) => {
    const width = cosLatitude(i + 1, quarter);
    return wedges.flatMap(({ turn }, k) => [Math.ceil(turn * width * 2 * quarter / Math.PI), steps[k]]);
  });
  return mirrored([pole, ...flat], rim);
}

/** A sphere gets about `directions` of them; cones and slabs are as fine, and so get more. */
export function templateOf(element: Element, directions: number): Template {
  // Steps of π/2q put 16q²/π directions on a sphere.
  const quarter = Math.max(2, Math.round(Math.sqrt(Math.PI * directions) / 4));
  const corners = cornersOf(element);
  const longest = Math.max(...sideLengths(corners));
  const spacing = STRETCH * meanRadius(element) * Math.PI / 2 / quarter;
  const rings = corners.length === 3
    ? slabRings(corners, quarter, Math.max(spacing, longest / (2 * quarter * SLAB_STEPS)))
    : capsuleRings(quarter, Math.min(Math.ceil(longest / spacing), 2 * quarter * CONE_STEPS));
  return layOut(element, { quarter, rings });
}
