/** A primitive's radii in other directions. */
import { type Mesh, nextHalfedge } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import { lerp, pointAt } from "../geometry/vector.ts";
import { bearingOf, type Element } from "./element.ts";
import { surfaceOf } from "./fit.ts";
import type { Template } from "./layout.ts";

/** Radii gain only this share of the sag, since the union keeps the outermost of overlapping primitives. */
const SHARE_OF_SAG = 0.7;
/** Where the radius jumps, the gap is not sag. So sag counts only up to this share of the radius. */
const GREATEST_SAG = 0.25;

/**
 * Flat triangles between points of a convex surface all lie inside it. So each radius is lengthened by the sag at the
 * middles of its edges, whose mean is the mean gap over a triangle where the surface is quadratic.
 */
export function resampleRadii(surface: Mesh, element: Element, template: Template): Float64Array {
  const bvh = buildBvh(surface), { feet, directions, triangles } = template;
  const radii = new Float64Array(feet.length / 3)
    .map((_, i) => rayCaster(bvh)(...pointAt(feet, i), ...pointAt(directions, i), Infinity));
  if (!radii.every(Number.isFinite)) return radii;
  const { positions } = surfaceOf(template, radii), sags = radii.map(() => 0), degrees = radii.map(() => 0);
  triangles.forEach((a, h) => {
    const b = triangles[nextHalfedge(h)];
    if (a > b) return;
    const { foot, direction, radius } = bearingOf(element, lerp(pointAt(positions, a), pointAt(positions, b), 0.5));
    const sag = rayCaster(bvh)(...foot, ...direction, Infinity) - radius;
    for (const v of [a, b]) {
      sags[v] += Math.min(Math.max(sag, -GREATEST_SAG * radii[v]), GREATEST_SAG * radii[v]);
      degrees[v]++;
    }
  });
  return radii.map((radius, v) => radius + SHARE_OF_SAG * sags[v] / degrees[v]);
}
