import { coincidentVertices } from "../geometry/coincident.ts";
import { joinMeshes, type Mesh } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { pointAt } from "../geometry/vector.ts";
import { elementAt, standardRadius } from "../primitives/element.ts";
import type { Diagram } from "./diagram.ts";

/**
 * For each vertex of a mesh, the index in `diagram.primitives` of its element. Of the primitives that carry the vertex,
 * that is the one it is nearest to in standard radii; if none carries it, the one whose surface is closest.
 */
export function vertexElements(mesh: Mesh, { skeleton, primitives }: Diagram): Uint32Array {
  const count = mesh.positions.length / 3, both = joinMeshes([mesh, ...primitives]).positions;
  const same = coincidentVertices(both, new Uint8Array(both.length / 3).fill(1), 0), foot = newFoot();
  const owners = new Uint32Array(count), least = new Float64Array(count).fill(Infinity);
  let next = count;
  primitives.forEach(({ element: simplex, positions }, i) => {
    const element = elementAt(skeleton, simplex);
    for (const v of same.subarray(next, next += positions.length / 3)) {
      if (v >= count) continue;
      const stretch = closestOnSimplex(element.corners, ...pointAt(both, v), foot) / standardRadius(element, foot);
      // A cone's cap ties with its sphere; the sphere, which comes first, keeps the vertex.
      if (stretch < least[v] * (1 - 1e-9)) [owners[v], least[v]] = [i, stretch];
    }
  });
  const bvh = buildBvh(joinMeshes(primitives)), closest = new Float64Array(4);
  const ownerOfTriangle = primitives.flatMap(({ triangles }, i) => new Array<number>(triangles.length / 3).fill(i));
  return owners.map((_, v) => {
    if (least[same[v]] < Infinity) return owners[same[v]];
    distanceToSurface(bvh, ...pointAt(both, v), closest);
    return ownerOfTriangle[closest[3]];
  });
}
