/** Blocks with flat faces, whose convex parts and medial axes are known. */
import type { Mesh } from "../geometry/mesh.ts";
import { triangulatePolygon } from "../geometry/polygons.ts";

/** A counter-clockwise polygon in the plane z = 0, raised to a height. */
export function prism(polygon: readonly [number, number][], height: number): Mesh {
  const n = polygon.length, positions = [0, height].flatMap((z) => polygon.flatMap(([x, y]) => [x, y, z]));
  const base = triangulatePolygon(positions, [...polygon.keys()]);
  const walls = polygon.flatMap((_, a) => [a, (a + 1) % n, n + (a + 1) % n, a, n + (a + 1) % n, n + a]);
  const triangles = [...base.toReversed(), ...base.map((v) => n + v), ...walls];
  return { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };
}

/** Three unit cubes. Its concave edge is at x = y = 1. */
export const lBlock = (): Mesh => prism([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]], 1);
