import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import type { SurfacePoints } from "../geometry/sampling.ts";
import type { Solid } from "../geometry/solid.ts";
import { dot, pointAt, sub } from "../geometry/vector.ts";
import { isSeen } from "../primitives/contact.ts";
import { elementAt, standardRadius } from "../primitives/element.ts";

const foot = newFoot();

/** The share of some even samples that an element sees within a growth limit. It estimates coverage without a fit. */
export function visibleShare(solid: Solid, skeleton: MedialMesh, samples: SurfacePoints, limit: number): number {
  const elements = elementsOf(skeleton).map((s) => elementAt(skeleton, s)), count = samples.triangles.length;
  let seen = 0;
  // Samples come in spatial order, so the element that saw the last is asked first.
  for (let i = 0, last = 0; i < count; i++) {
    const p = pointAt(samples.positions, i), normal = pointAt(samples.normals, i);
    for (let k = 0; k < elements.length; k++) {
      const element = elements[(last + k) % elements.length];
      if (closestOnSimplex(element.corners, p[0], p[1], p[2], foot) > limit * standardRadius(element, foot)) continue;
      if (dot(sub(p, pointAt(foot, 0)), normal) <= 0 || !isSeen(solid, foot, p[0], p[1], p[2])) continue;
      last = (last + k) % elements.length;
      seen++;
      break;
    }
  }
  return seen / count;
}
