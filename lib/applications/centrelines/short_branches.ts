/** Finds the side branches that the skeleton leaves out, as too short beside their parent or the shape. */
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { buildPointBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import type { Solid } from "../../geometry/solid.ts";
import { addScaled, flattened, norm, pointAt, sub, unit } from "../../geometry/vector.ts";
import { isVisible, sectionAt } from "./centring.ts";
import { between, type Curve, curvesAtEnds, type InscribedBall, rejoined } from "./curves.ts";

/** Half a radius before its tip, a branch has wall all round within this many radii. A bump, rim or corner has not. */
const WIDEST_SECTION = 2;
/** A short spike with under this share of its parent's radius is surface noise, such as a stray voxel. */
const THINNEST = 0.2;

/** The ball whose surface is nearest to the centre of `tip`, and that distance, which is negative within the ball. */
function nearestTo(tip: InscribedBall, balls: readonly InscribedBall[]): { root: InscribedBall; gap: number } {
  let root = balls[0], gap = Infinity;
  for (const ball of balls) {
    const away = between(ball, tip) - ball.radius;
    if (away < gap) [root, gap] = [ball, away];
  }
  return { root, gap };
}

function endsTube(solid: Solid, root: InscribedBall, { centre, radius }: InscribedBall): boolean {
  const along = unit(sub(centre, root.centre));
  const section = sectionAt(solid, addScaled(centre, along, -radius / 2), along, 2 * WIDEST_SECTION * radius);
  return section.every((ray) => norm(ray) < WIDEST_SECTION * radius) && isVisible(solid, root.centre, centre);
}

/** The curves, and a branch to each ball of the medial axis that ends a tube outside them. `centre` places it. */
export function withShortBranches(
  solid: Solid,
  axis: MedialMesh,
  given: Curve[],
  centre: (branch: Curve) => Curve,
): Curve[] {
  const curves = [...given], balls = curves.flat();
  const tips = [...curvesAtEnds(curves)].filter(([, leaving]) => leaving.length === 1).map(([tip]) => tip);
  // Most of the axis lies in the ball with the nearest centre, which is quick to find.
  const centres = buildPointBvh(flattened(balls.map(({ centre }) => centre))), closest = new Float64Array(4);
  const candidates = Array.from(axis.radii, (radius, v) => {
    const centre = pointAt(axis.positions, v), away = distanceToSurface(centres, ...centre, closest);
    return { ball: { centre, radius }, gap: away - balls[closest[3]].radius };
  }).filter(({ ball, gap }) => gap > ball.radius / 2);
  for (const { ball } of candidates.sort((a, b) => b.gap - a.gap)) {
    const { root, gap } = nearestTo(ball, balls);
    if (gap <= ball.radius / 2 || ball.radius < THINNEST * root.radius || !endsTube(solid, root, ball)) continue;
    // What lies beyond a tip is the end of that branch.
    if (tips.some((tip) => between(tip, root) < root.radius)) continue;
    const branch = centre([root, ball]);
    curves.push(branch);
    balls.push(...branch);
    tips.push(branch.at(-1)!);
  }
  return rejoined(curves);
}
