import { ShapeError } from "../../base/errors.ts";
import { ANY, checked, holding } from "../../base/schema.ts";
import { elementsOf } from "../../geometry/medial_mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { asMedialMesh, asPoints } from "../../geometry/schemas.ts";
import { elementAt } from "../../primitives/element.ts";
import type { Diagram } from "../diagram.ts";

/** A closest point with this much of its barycentric weight at a corner is that corner. */
const AT_CORNER = 1 - 1e-12;

/**
 * A function from points, x, y and z for each, to the index in `diagram.primitives` of the element nearest to each.
 * Where that is a vertex, which its edges and faces tie with, the vertex is given.
 */
export function nearestElements(diagram: Diagram): (points: ArrayLike<number>) => Uint32Array {
  checked(holding({ skeleton: ANY }), diagram, "the diagram", ShapeError);
  const skeleton = asMedialMesh(diagram.skeleton);
  const simplices = elementsOf(skeleton), elements = simplices.map((simplex) => elementAt(skeleton, simplex));
  const triangles = Uint32Array.from(simplices.flatMap((s) => [s[0], s[1] ?? s[0], s[2] ?? s[0]]));
  const bvh = buildBvh({ positions: skeleton.positions, triangles }), closest = new Float64Array(4), foot = newFoot();
  return (points): Uint32Array =>
    new Uint32Array(asPoints(points).length / 3).map((_, i) => {
      const x = points[3 * i], y = points[3 * i + 1], z = points[3 * i + 2];
      distanceToSurface(bvh, x, y, z, closest);
      const nearest = closest[3];
      closestOnSimplex(elements[nearest].corners, x, y, z, foot);
      const corner = [1 - foot[3] - foot[4], foot[3], foot[4]].findIndex((weight) => weight >= AT_CORNER);
      return corner < 0 ? nearest : simplices[nearest][corner];
    });
}
