import { buildBvh } from "../geometry/bvh.ts";
import { type Mesh, nextHalfedge } from "../geometry/mesh.ts";
import { addScaled, pointAt, sub, unit } from "../geometry/vector.ts";
import { usedVertices } from "./draft.ts";
import { offsetDirections } from "./offsets.ts";
import { crossingTriangles } from "./self_intersections.ts";
import { coincidentVertices } from "./weld.ts";

/** The vertices that share their place with another. */
function pinchedVertices(mesh: Mesh): number[] {
  const places = coincidentVertices(mesh.positions, usedVertices(mesh), 0);
  return [...new Set(places.entries().flatMap(([v, place]) => place === v ? [] : [v, place]))];
}

/** For each vertex, the sum of the directions of its edges: into the cone that its triangles make. */
function intoCones({ positions, triangles }: Mesh): Float64Array {
  const sums = new Float64Array(positions.length);
  triangles.forEach((v, h) => {
    const direction = unit(sub(pointAt(positions, triangles[nextHalfedge(h)]), pointAt(positions, v)));
    for (let k = 0; k < 3; k++) sums[3 * v + k] += direction[k];
  });
  return sums;
}

/** Moves the copies of split vertices apart by about `gap`. A copy that would cross the surface whichever way stays. */
export function openPinches(mesh: Mesh, gap: number): void {
  let waiting = pinchedVertices(mesh);
  if (waiting.length === 0) return;
  const { positions, triangles } = mesh, before = positions.slice(), outward = offsetDirections(mesh);
  for (const [directions, step] of [[intoCones(mesh), gap], [outward, -gap], [outward, gap]] as const) {
    for (const v of waiting) positions.set(addScaled(pointAt(before, v), unit(pointAt(directions, v)), step), 3 * v);
    const crossing = new Set(crossingTriangles(mesh, buildBvh(mesh)).flatMap((t) => pointAt(triangles, t)));
    waiting = waiting.filter((v) => crossing.has(v));
    if (waiting.length === 0) return;
  }
  for (const v of waiting) positions.set(pointAt(before, v), 3 * v);
}
