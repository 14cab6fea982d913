/** Free triangles stay a little inside what an element sees, and now and then several close off a bubble between them. */
import { segmentMeetsSurface } from "../geometry/crossings.ts";
import { bounds, type Mesh, shells, triangleCorners } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import { lerp, type Vec3 } from "../geometry/vector.ts";
import { bearingOf, type Element, meanRadius } from "../primitives/element.ts";

/** The middle of each void in a reconstruction. The largest are the solid's own cavities, and are left out. */
export function voidsOf({ cavities }: Solid, reconstruction: Mesh): Vec3[] {
  const hollow = shells(reconstruction).filter(({ volume }) => volume < 0).sort((a, b) => a.volume - b.volume);
  return hollow.slice(cavities.length).map(({ triangles }) => {
    const { min, max } = bounds(triangles.flatMap((t) => triangleCorners(reconstruction, t).flat()));
    return lerp(min, max, 0.5);
  });
}

/** The elements in order of their distance from a point, in their own radii. One that cannot see it counts double. */
export function nearestElements({ bvh }: Solid, elements: readonly Element[], p: Vec3): number[] {
  const bearings = elements.map((element) => bearingOf(element, p));
  const hidden = bearings.map(({ foot }) => +segmentMeetsSurface(bvh, foot, p));
  const stretch = bearings.map(({ radius }, i) => radius / meanRadius(elements[i]) * (1 + hidden[i]));
  return [...elements.keys()].sort((i, j) => stretch[i] - stretch[j]);
}
