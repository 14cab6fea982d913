/**
 * Refined primitives carry the very same target triangles, which is the worst case for a mesh boolean. So before the
 * union each copy of a shared vertex sinks a hair deeper than the one before, and equal patches nest without crossing.
 */
import { sameVertices } from "../geometry/coincident.ts";
import { joinMeshes, type Mesh, triangleAt, triangleCorners } from "../geometry/mesh.ts";
import { areaNormal, commonOutward, dot, unit, type Vec3 } from "../geometry/vector.ts";

/** The distance between layers, for a shape of size 1. */
const LAYER = 1e-9;
/** A step is as wide as its height over the angle at which two surfaces part. */
export const STEP_WIDTH = 1000 * LAYER;

export function layered(meshes: readonly Mesh[]): Mesh[] {
  const all = joinMeshes(meshes), { positions, triangles } = all;
  const first = sameVertices(positions);
  const depth = new Uint32Array(first.length), copies = new Uint32Array(first.length);
  first.forEach((original, v) => depth[v] = copies[original]++);

  // Triangles whose corners are all shared are the target's, and say which way is in.
  const normals = new Map<number, Vec3[]>();
  for (let t = 0; t < triangles.length / 3; t++) {
    const corners = triangleAt(triangles, t).map((v) => first[v]);
    if (corners.filter((v) => copies[v] > 1).length < 3) continue;
    const n = unit(areaNormal(...triangleCorners(all, t)));
    for (const v of corners) {
      const known = normals.get(v) ?? [];
      if (!known.some((m) => dot(m, n) > 0.999)) normals.set(v, [...known, n]);
    }
  }
  const outward = new Map([...normals].map(([v, list]) => [v, commonOutward(list)]));
  for (let t = 0; t < triangles.length / 3; t++) {
    for (const v of triangleAt(triangles, t)) {
      if (depth[v] > 0 && !outward.has(first[v])) outward.set(first[v], unit(areaNormal(...triangleCorners(all, t))));
    }
  }
  let start = 0;
  return meshes.map((mesh) => {
    const sunk = mesh.positions.map((x, i) => {
      const v = start + (i / 3 | 0);
      return depth[v] === 0 ? x : x - depth[v] * LAYER * outward.get(first[v])![i % 3];
    });
    start += mesh.positions.length / 3;
    return { positions: sunk, triangles: mesh.triangles };
  });
}
