/**
 * A primitive's hidden triangles are coarse and lie just under the surface, so a bend pokes them through it. Here they
 * are pulled back under. No vertex that shows moves, so no crack can open.
 */
import { type Mesh, triangleAt, triangleCorners } from "../../geometry/mesh.ts";
import type { Bvh } from "../../geometry/queries/bvh.ts";
import { castRay } from "../../geometry/queries/bvh_queries.ts";
import { crossedTriangle, windingNumber } from "../../geometry/queries/crossings.ts";
import { lerp, pointAt, sub } from "../../geometry/vector.ts";
import { bearingOf, type Element } from "../../primitives/element.ts";

/** The shares of its radius by which a vertex is pulled in, in turn. What crosses deeper is another part's surface. */
const PULLS = [0.005, 0.01, 0.02, 0.04, 0.08];

/** The vertices of no triangle that shows, wholly or in part. `isOnSurface` marks those of the union, whose tree is `bvh`. */
export function hiddenVertices(primitive: Mesh, isOnSurface: readonly boolean[], bvh: Bvh): boolean[] {
  const isHidden = isOnSurface.map((isOn) => !isOn);
  for (let t = 0; t < primitive.triangles.length / 3; t++) {
    const corners = triangleAt(primitive.triangles, t);
    if (!corners.some((v) => isHidden[v]) || crossedTriangle(bvh, ...triangleCorners(primitive, t)) < 0) continue;
    for (const v of corners) isHidden[v] = false;
  }
  return isHidden;
}

/** Pulls the primitive's hidden vertices under the posed `surface`, in place. */
export function tuck(element: Element, primitive: Mesh, isHidden: readonly boolean[], surface: Bvh): void {
  const { positions, triangles } = primitive;
  /** The hidden corners of the triangles that cross the surface, among those with a suspect corner. */
  const pokingAmong = (suspects: ReadonlySet<number>): Set<number> => {
    const poking = new Set<number>();
    for (let t = 0; t < triangles.length / 3; t++) {
      const corners = triangleAt(triangles, t);
      if (!corners.some((v) => suspects.has(v))) continue;
      if (crossedTriangle(surface, ...triangleCorners(primitive, t)) < 0) continue;
      for (const v of corners) if (isHidden[v]) poking.add(v);
    }
    return poking;
  };
  const hidden = [...isHidden.keys()].filter((v) => isHidden[v]);
  // Unfolding slides vertices round the element, which can leave them far outside.
  for (const v of hidden) {
    const p = pointAt(positions, v);
    if (windingNumber(surface, p) > 0) continue;
    const { foot } = bearingOf(element, p), outside = castRay(surface, ...p, ...sub(foot, p), 1);
    if (outside < 1) positions.set(lerp(lerp(p, foot, outside), foot, PULLS[0]), 3 * v);
  }
  let poking = pokingAmong(new Set(hidden));
  const unpulled = positions.slice();
  for (const share of PULLS) {
    for (const v of poking) {
      const p = pointAt(positions, v);
      positions.set(lerp(p, bearingOf(element, p).foot, share), 3 * v);
    }
    poking = pokingAmong(poking);
  }
  // Pulls that have not helped can only open voids.
  for (const v of poking) positions.set(pointAt(unpulled, v), 3 * v);
}
