import { sameVertices } from "../geometry/coincident.ts";
import { bounds, joinMeshes, type Mesh } from "../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { length3, pointAt, type Vec3 } from "../geometry/vector.ts";
import { elementAt, standardRadius } from "../primitives/element.ts";
import type { Diagram } from "./diagram.ts";

/** Returns a function that gives the primitive whose surface is closest to a point. Few points need it, so few need a tree. */
function closestPrimitive(primitives: readonly Mesh[]): (p: Vec3) => number {
  const boxes = primitives.map(({ positions }) => bounds(positions)), trees: Bvh[] = [];
  return (p): number => {
    const away = boxes.map(({ min, max }) => length3(...p.map((x, k) => Math.max(min[k] - x, 0, x - max[k])) as Vec3));
    let closest = 0, least = Infinity;
    for (const i of [...away.keys()].sort((i, j) => away[i] - away[j])) {
      if (away[i] >= least) break;
      const found = distanceToSurface(trees[i] ??= buildBvh(primitives[i]), ...p, undefined, least);
      if (found < least) [closest, least] = [i, found];
    }
    return closest;
  };
}

/**
 * For each vertex of a mesh, the index in `diagram.primitives` of its element. Of the primitives that carry the vertex,
 * that is the one it is nearest to in standard radii; if none carries it, the one whose surface is closest.
 */
export function vertexElements(mesh: Mesh, { skeleton, primitives }: Diagram): Uint32Array {
  const count = mesh.positions.length / 3, both = joinMeshes([mesh, ...primitives]).positions;
  const same = sameVertices(both), foot = newFoot();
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
  let closestOf: ((p: Vec3) => number) | undefined;
  return owners.map((_, v) => {
    if (least[same[v]] < Infinity) return owners[same[v]];
    closestOf ??= closestPrimitive(primitives);
    return closestOf(pointAt(both, v));
  });
}
