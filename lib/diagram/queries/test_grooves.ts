import type { Mesh } from "../../geometry/mesh.ts";

/** A block with a groove along y in its top and one along x in its bottom. No vertex is near where they cross. */
export function crossedGrooves(): Mesh {
  const profile = [[-20, 5], [-3, 5], [0, 0.2], [3, 5], [23, 5]];
  const top = [-20, 23].flatMap((y) => profile.map(([x, z]) => [x, y, z]));
  const points = [...top, ...top.map(([x, y, z]) => [y, x, -z])];
  const half = [0, 1, 2, 3].flatMap((k) => [k, k + 1, k + 6, k, k + 6, k + 5]);
  half.push(2, 1, 0, 2, 0, 10, 2, 10, 15, 2, 15, 4, 2, 4, 3, 7, 8, 9, 7, 9, 19, 7, 19, 14, 7, 14, 5, 7, 5, 6);
  return {
    positions: Float64Array.from(points.flat()),
    triangles: Uint32Array.from([...half, ...half.map((v) => (v + 10) % 20)]),
  };
}
