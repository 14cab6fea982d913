/** Rounds a skeleton to a grid, on which it takes a fifth of the bytes. */
import { elementsOf, type MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Bvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { crossedTriangle, segmentMeetsSurface } from "../../geometry/queries/crossings.ts";
import { areaNormal, distance, norm, sub, type Vec3 } from "../../geometry/vector.ts";
import { centroidOf, cornersOf, type Element, elementAt } from "../../primitives/element.ts";

/** The grid spacings that are tried, as shares of the size. Past the finest, rounding saves too little. */
const COARSEST = 2 ** -9, FINEST = 2 ** -20;
/** The most that rounding may move an element, as a share of its clearance, or change its edge or area vector. */
const MOST_CHANGE = 0.25;

function extentOf([a, b, c]: Vec3[]): Vec3 {
  return c ? areaNormal(a, b, c) : sub(b ?? a, a);
}

function meetsSurface(bvh: Bvh, [a, b, c]: Vec3[]): boolean {
  return c ? crossedTriangle(bvh, a, b, c) >= 0 : b !== undefined && segmentMeetsSurface(bvh, a, b);
}

function isHarmless(before: Element, after: Element, bvh: Bvh): boolean {
  const from = cornersOf(before), to = cornersOf(after), centre = centroidOf(before);
  return distance(centre, centroidOf(after)) <= MOST_CHANGE * distanceToSurface(bvh, ...centre) &&
    distance(extentOf(from), extentOf(to)) <= MOST_CHANGE * norm(extentOf(from)) && !meetsSurface(bvh, to);
}

/** On the coarsest grid that keeps every element inside the surface and in shape; unchanged if there is none. */
export function roundSkeleton(skeleton: MedialMesh, bvh: Bvh, size: number): MedialMesh {
  const elements = elementsOf(skeleton);
  for (let unit = 2 ** Math.floor(Math.log2(COARSEST * size)); unit > FINEST * size; unit /= 2) {
    const rounded = {
      ...skeleton,
      positions: skeleton.positions.map((x) => unit * Math.round(x / unit) || 0),
      radii: skeleton.radii.map((r) => unit * Math.max(1, Math.round(r / unit))),
    };
    if (elements.every((s) => isHarmless(elementAt(skeleton, s), elementAt(rounded, s), bvh))) return rounded;
  }
  return skeleton;
}
