/** The test that every edit must pass: the skeleton stays well inside the solid, and passes over no handle or cavity. */
import { isAmong } from "../../geometry/links.ts";
import type { Simplex } from "../../geometry/medial_mesh.ts";
import { side } from "../../geometry/predicates.ts";
import { crossesTarget } from "../../geometry/queries/crossings.ts";
import { hasRoom } from "../../geometry/queries/room.ts";
import { type Ball, centreOf } from "../../geometry/slab.ts";
import { aspect, type Solid, staysInside } from "../../geometry/solid.ts";
import { areaNormal, distance, dot, norm, type Vec3 } from "../../geometry/vector.ts";
import type { Edit, Origin } from "./skeleton.ts";

function inTetrahedron(p: Vec3, a: Vec3, b: Vec3, c: Vec3, d: Vec3): boolean {
  const sides = [side(a, b, c, p), side(b, a, d, p), side(c, b, d, p), side(a, c, d, p)];
  return sides.every((s) => s > 0) || sides.every((s) => s < 0);
}

function verticesOf(links: readonly Simplex[]): number[] {
  const found: number[] = [];
  for (const link of links) for (const v of link) if (!found.includes(v)) found.push(v);
  return found;
}

const edgesOf = (links: readonly Simplex[]): Simplex[] => links.filter(({ length }) => length === 2);

export function isLegal(
  solid: Solid,
  balls: readonly Ball[],
  { apex, links, origins, radius }: Edit,
  ball: Ball,
): boolean {
  const to = centreOf(ball);
  const point = (v: number): Vec3 => centreOf(balls[v]);

  // A face smaller than its ball may flip, since the axis's own faces must in order to be removed.
  const turnsOver = (origin: Origin): boolean =>
    edgesOf(origin.links).some(([p, q]) => {
      const before = areaNormal(centreOf(origin.ball), point(p), point(q));
      const after = areaNormal(to, point(p), point(q));
      return dot(before, after) < 0 && Math.min(norm(before), norm(after)) > (ball[3] / 2) ** 2;
    });

  const unmoved = origins.find((origin) => origin.ball === ball)?.links ?? [];
  const fits = (link: Simplex): boolean =>
    isAmong(link, unmoved) || hasRoom(solid, ball, balls[link[0]], link.length > 1 ? balls[link[1]] : undefined);

  const sweepsClear = (origin: Origin): boolean => {
    const from = centreOf(origin.ball);
    if (distance(from, to) >= ball[3] && !staysInside(solid, [from, to])) return false;
    if (solid.betti[1] + solid.betti[2] === 0) return true;
    // A swept triangle that is a line but for rounding passes over nothing.
    const crosses = (v: number): boolean =>
      v !== apex && aspect(from, to, point(v)) > 1e-9 && crossesTarget(solid.bvh, from, to, point(v));
    const swallows = ([p, q]: Simplex): boolean =>
      solid.cavities.some((wall) => inTetrahedron(wall, from, to, point(p), point(q)));
    return !verticesOf(origin.links).some(crosses) && !edgesOf(origin.links).some(swallows);
  };

  const moving = origins.filter((origin) => origin.ball !== ball);
  // Without this, the energy would draw a vertex into a corner, where it sees little of the surface.
  const isDeep = moving.length < origins.length || ball[3] > radius / 2;
  return isDeep && !moving.some(turnsOver) && verticesOf(links).every((v) => fits([v])) && edgesOf(links).every(fits) &&
    moving.every(sweepsClear);
}
