/** A primitive reaches well into its neighbours. Untrimmed, a seat keeps stubs of its legs, and a leg a disc of its seat. */
import { type Mesh, triangleAt } from "../../geometry/mesh.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { solidOf } from "../../geometry/solid.ts";
import { lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { type Element, standardRadius } from "../../primitives/element.ts";
import { untangle } from "../../refine/untangle.ts";

const foot = newFoot();

/** A point's distance from an element in standard radii. It leaves the closest point in `foot`. */
const stretchOf = (element: Element, p: Vec3): number =>
  closestOnSimplex(element.corners, ...p, foot) / standardRadius(element, foot);

/**
 * The primitive, pulled back to its standard radius wherever a dropped element is nearer than all that are kept.
 * Nothing if it cannot then be given one radius per direction again.
 */
export function trimmed(
  primitive: Mesh,
  element: Element,
  kept: readonly Element[],
  dropped: readonly Element[],
): Mesh | undefined {
  const given = Array.from({ length: primitive.positions.length / 3 }, (_, v) => pointAt(primitive.positions, v));
  const points = given.map((p) => {
    const stretch = stretchOf(element, p), base = pointAt(foot, 0);
    if (stretch <= 1) return p;
    // Behind a cut a kept and a dropped element are equally near, through their common vertex. The point then stays.
    const rival = dropped.reduce((least, other) => Math.min(least, stretchOf(other, p)), Infinity) * (1 + 1e-6);
    return rival >= stretch || kept.some((other) => stretchOf(other, p) <= rival) ? p : lerp(base, p, 1 / stretch);
  });
  const pinned = points.map((p, v) => p === given[v]);
  if (!pinned.includes(false)) return primitive;
  const all = Array.from({ length: primitive.triangles.length / 3 }, (_, t) => triangleAt(primitive.triangles, t));
  const { still = [], moved = [] } = Object.groupBy(all, (t) => t.every((v) => pinned[v]) ? "still" : "moved");
  const draft = { points, pinned, triangles: [...still, ...moved].flat(), carried: still.map((_, t) => t) };
  return untangle(solidOf(primitive), element, draft, false)?.mesh;
}
