import { trianglesNearBox } from "../geometry/bvh_queries.ts";
import { closestOnSimplex, newFoot } from "../geometry/closest_point.ts";
import { bounds, triangleCorners } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import { addScaled, pointAt } from "../geometry/vector.ts";
import { Contact, isSeen } from "../primitives/contact.ts";
import { cornersOf, type Element, standardRadius } from "../primitives/element.ts";
import { type FitOptions, fitPrimitive, growthLimit } from "../primitives/fit.ts";
import { facingOf } from "./facing.ts";
import { facesAwayExactly } from "./facing_exact.ts";
import { Patch } from "./patch.ts";

/** The target triangles that a primitive could carry: those that its element sees whole and its fit reaches. */
export interface Claim {
  triangles: Uint32Array;
  /** Each one's distance in standard radii, plus `DOUBTFUL` where refinement may yet lose it. Least is best. */
  strains: Float32Array;
}

/** Triangles seen more obliquely than this cosine are left to other primitives. */
const LEAST_FACING = 0.05;
/** A triangle is doubtful when seen more obliquely than this, or when it touches the border of the claim. */
const SURE_FACING = 0.2;
export const DOUBTFUL = 100;

export function claimOf(target: Solid, element: Element, options: FitOptions): Claim {
  const { mesh, bvh } = target, contact = new Contact(fitPrimitive(target, element, options), growthLimit(options));
  const { min, max } = bounds(element.corners), reach = contact.limit * Math.max(...element.radii);
  const foot = newFoot(), facing = facingOf(element), stretches = new Float32Array(mesh.positions.length / 3);
  /** A vertex's distance in standard radii, or Infinity if the primitive does not meet it. */
  const stretchAt = (h: number): number => {
    const v = mesh.triangles[h];
    if (stretches[v] === 0) {
      const [x, y, z] = pointAt(mesh.positions, v), radius = closestOnSimplex(element.corners, x, y, z, foot);
      const met = contact.reaches(foot, x, y, z, radius) && isSeen(target, foot, x, y, z);
      stretches[v] = met ? radius / standardRadius(element, foot) : Infinity;
    }
    return stretches[v];
  };
  const strains = new Map<number, number>();
  for (const t of trianglesNearBox(bvh, addScaled(min, [1, 1, 1], -reach), addScaled(max, [1, 1, 1], reach))) {
    const stretch = (stretchAt(3 * t) + stretchAt(3 * t + 1) + stretchAt(3 * t + 2)) / 3;
    if (stretch === Infinity) continue;
    const corners = triangleCorners(mesh, t), cosine = facing(...corners);
    if (cosine > LEAST_FACING || (cosine === -Infinity && facesAwayExactly(cornersOf(element), corners))) {
      strains.set(t, cosine > SURE_FACING ? stretch : stretch + DOUBTFUL);
    }
  }
  const patch = new Patch(target, element, strains.keys()), rim = new Set(patch.border().map((h) => mesh.triangles[h]));
  const triangles = Uint32Array.from(patch.triangles);
  const onRim = (t: number): boolean => pointAt(mesh.triangles, t).some((v) => rim.has(v));
  return { triangles, strains: Float32Array.from(triangles, (t) => strains.get(t)! + (onRim(t) ? DOUBTFUL : 0)) };
}
