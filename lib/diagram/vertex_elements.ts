import { sameVertices } from "../geometry/coincident.ts";
import { bounds, joinMeshes, type Mesh } from "../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { asMesh } from "../geometry/schemas.ts";
import { length3, pointAt, type Vec3 } from "../geometry/vector.ts";
import { elementAt, standardRadius } from "../primitives/element.ts";
import { asDiagram, type Diagram } from "./diagram.ts";

/** Returns a function that gives the primitive whose surface is closest to a point. Few points need it, so few need a tree. */
function closestPrimitive(primitives: readonly Mesh[]): (p: Vec3) => number {
  const boxes = primitives.map(({ positions }) => bounds(positions)), trees: Bvh[] = [];
  const away = new Float64Array(boxes.length);
  return ([x, y, z]): number => {
    const near: number[] = [];
    let closest = 0, least = Infinity;
    boxes.forEach(({ min, max }, i) => {
      const dx = Math.max(min[0] - x, 0, x - max[0]), dy = Math.max(min[1] - y, 0, y - max[1]);
      away[i] = length3(dx, dy, Math.max(min[2] - z, 0, z - max[2]));
    });
    const ask = (i: number): void => {
      const found = distanceToSurface(trees[i] ??= buildBvh(primitives[i]), x, y, z, undefined, least);
      if (found < least) [closest, least] = [i, found];
    };
    // The nearest box bounds the search, which leaves few to sort.
    const first = away.reduce((best, _, i) => away[i] < away[best] ? i : best, 0);
    ask(first);
    for (let i = 0; i < away.length; i++) if (away[i] < least && i !== first) near.push(i);
    for (const i of near.sort((i, j) => away[i] - away[j])) if (away[i] < least) ask(i);
    return closest;
  };
}

/**
 * For each vertex of a mesh, the index in `diagram.primitives` of its element. Of the primitives that carry the vertex,
 * that is the one it is nearest to in standard radii; if none carries it, the one whose surface is closest.
 */
export function vertexElements(given: Mesh, diagram: Diagram): Uint32Array {
  const mesh = asMesh(given), { skeleton, primitives } = asDiagram(diagram);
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
