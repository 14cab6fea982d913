import TinyQueue from "tinyqueue";
import { closestOnSimplex, newFoot } from "../geometry/closest_point.ts";
import { HalfedgeMesh } from "../geometry/halfedge_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import { distanceAt, lerp, pointAt, type Vec3 } from "../geometry/vector.ts";
import type { Element } from "../primitives/element.ts";

/** An edge is cut when it is longer than this share of its distance from the skeleton… */
const SHARE_OF_DISTANCE = 0.7;
/** …held between these shares of the shape's size. */
const SHORTEST = 0.015, LONGEST = 0.05;

/**
 * Halves the target's long edges, longest first, since an element may see only part of a large triangle.
 * All primitives then carry whole triangles of one mesh, and agree on every cut point.
 */
export function cutTarget({ mesh, size }: Solid, elements: readonly Element[]): Mesh {
  const positions = Array.from(mesh.positions), foot = newFoot();
  const middle = (a: number, b: number): Vec3 => lerp(pointAt(positions, a), pointAt(positions, b), 0.5);
  const tooLong = new TinyQueue<{ a: number; b: number; length: number }>([], (p, q) => q.length - p.length);
  const consider = (a: number, b: number): void => {
    const length = distanceAt(positions, a, b);
    if (length <= SHORTEST * size) return;
    const [x, y, z] = middle(a, b);
    const near = ({ corners }: Element): boolean =>
      SHARE_OF_DISTANCE * closestOnSimplex(corners, x, y, z, foot) < length;
    if (length > LONGEST * size || elements.some(near)) tooLong.push({ a, b, length });
  };
  const cut = new HalfedgeMesh(mesh.triangles, positions.length / 3);
  cut.corners.forEach((a, h) => a < cut.head(h) && consider(a, cut.head(h)));
  if (tooLong.length === 0) return mesh;
  // Cutting a neighbour's longer edge first keeps triangles from growing thinner.
  const halve = (a: number, b: number): void => {
    for (let h = cut.between(a, b); h >= 0; h = cut.between(a, b)) {
      const quad = cut.quad(h), [, , c, d] = quad, length = distanceAt(positions, a, b);
      const longer = [[a, c], [b, c], [a, d], [b, d]].find(([u, v]) => distanceAt(positions, u, v) > length);
      if (longer) {
        halve(longer[0], longer[1]);
        continue;
      }
      const v = positions.push(...middle(a, b)) / 3 - 1;
      cut.splitEdge(h, v);
      for (const u of quad) consider(u, v);
    }
  };
  for (let edge = tooLong.pop(); edge; edge = tooLong.pop()) halve(edge.a, edge.b);
  return { positions: Float64Array.from(positions), triangles: Uint32Array.from(cut.triangles()) };
}
