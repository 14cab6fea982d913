import type { Mesh } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { bearingOf, type Element } from "./element.ts";

/** Definition 1: 𝓔(x) = ‖x − pₓ‖ − r(dₓ), with r read off the primitive's surface. Negative inside. */
export function implicitOf(element: Element, surface: Mesh): (x: Vec3) => number {
  const bvh = buildBvh(surface);
  return (x): number => {
    const { foot, direction, radius } = bearingOf(element, x);
    // A point on the element has no direction; it gets the least radius there.
    return radius > 0 ? radius - rayCaster(bvh)(...foot, ...direction, Infinity) : -distanceToSurface(bvh, ...x);
  };
}
