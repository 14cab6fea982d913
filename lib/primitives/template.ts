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

function capsuleRings(quarter: number, steps: number): number[][] {
  const cap = Array.from(
    { length: quarter },
    (_, i) => [Math.max(1, Math.round(4 * quarter * cosLatitude(i, quarter)))],
  );
  return mirrored(cap, Array(steps + 1).fill([4 * quarter]));
}

function slabRings(corners: Vec3[], quarter: number, spacing: number): number[][] {
  const steps = sideLengths(corners).map((length) => Math.ceil(length / spacing)), wedges = wedgesOf(corners);
  const flats = Math.ceil(Math.max(...steps) / 3);
  const flat = Array.from({ length: flats }, (_, i) => steps.flatMap((n) => [0, Math.ceil(n * ((i + 1) / flats))]));
  const rim = Array.from(
    { length: 2 * quarter - 1 },
    (_, i) =>
      wedges.flatMap((
        { turn },
        k,
      ) => [Math.ceil(turn * cosLatitude(i + 1, quarter) * 2 * quarter / Math.PI), steps[k]]),
  );
  return mirrored([[1, 0, 0, 0, 0, 0], ...flat], rim);
}

/** A sphere gets about `directions` of them; cones and slabs are as fine, and so get more. */
export function templateOf(element: Element, directions: number): Template {
  const quarter = Math.max(2, Math.round(Math.sqrt(Math.PI * directions) / 4)), corners = cornersOf(element);
  const longest = Math.max(...sideLengths(corners)), spacing = STRETCH * meanRadius(element) * Math.PI / 2 / quarter;
  const rings = corners.length === 3
    ? slabRings(corners, quarter, Math.max(spacing, longest / (2 * quarter * SLAB_STEPS)))
    : capsuleRings(quarter, Math.min(Math.ceil(longest / spacing), 2 * quarter * CONE_STEPS));
  return layOut(element, { quarter, rings });
}
