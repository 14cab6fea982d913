/** Which branch a point of space belongs to: the one with the inscribed ball that is nearest, or holds it deepest. */
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { areaNormal, distance, length3, lerp, norm, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { centroidOf, cornersOf, type Element, elementAt, meanRadius } from "../../primitives/element.ts";
import { type Branch, isSheet } from "./split_skeleton.ts";

export interface Ball {
  centre: Vec3;
  radius: number;
}

/** The balls along one element, with a bounding ball that lets a search skip them. */
export interface Cluster extends Ball {
  branch: number;
  balls: Ball[];
}

/** Balls stand this many radii apart, until a side would need more than so many steps. */
const SPACING = 0.5, EDGE_STEPS = 64, FACE_STEPS = 24;

const gapTo = ({ centre, radius }: Ball, x: number, y: number, z: number): number =>
  length3(x - centre[0], y - centre[1], z - centre[2]) - radius;

/** The least of ‖p − centre‖ − radius over all balls, with the branch that has it. */
export function nearestBall(clusters: readonly Cluster[], [x, y, z]: Vec3): { gap: number; branch: number } {
  let gap = Infinity, branch = -1;
  // Any ball gives an upper bound, and a tight one spares most clusters.
  for (const cluster of clusters) {
    const to = gapTo(cluster.balls[cluster.balls.length >> 1], x, y, z);
    if (to < gap) [gap, branch] = [to, cluster.branch];
  }
  for (const cluster of clusters) {
    if (gapTo(cluster, x, y, z) >= gap) continue;
    for (const ball of cluster.balls) {
      const to = gapTo(ball, x, y, z);
      if (to < gap) [gap, branch] = [to, cluster.branch];
    }
  }
  return { gap, branch };
}

/** A regular grid of points on an element, its corners included. */
export function pointsOn(element: Element): Vec3[] {
  const [a, b, c] = cornersOf(element);
  if (!b) return [a];
  const longest = Math.max(distance(a, b), distance(a, c ?? a), distance(b, c ?? b));
  const steps = Math.min(Math.ceil(longest / (SPACING * meanRadius(element))) || 1, c ? FACE_STEPS : EDGE_STEPS);
  return Array.from({ length: steps + 1 }, (_, i) => i).flatMap((i) =>
    Array.from({ length: c ? i + 1 : 1 }, (_, j) => lerp(a, c ? lerp(b, c, j / (i || 1)) : b, i / steps))
  );
}

/** A branch's mean radius, by length or by area. */
export function meanRadiusOf(skeleton: MedialMesh, branch: Branch): number {
  const elements = branch.filter(({ length }) => length === branch[0].length).map((s) => elementAt(skeleton, s));
  const extents = elements.map((element) => {
    const [a, b, c] = cornersOf(element);
    return c ? norm(areaNormal(a, b, c)) : b ? distance(a, b) : 1;
  });
  return elements.reduce((sum, element, k) => sum + extents[k] * meanRadius(element), 0) /
    extents.reduce((a, b) => a + b);
}

/** The order in which branches claim a joint: sheets before curves, and among either the thickest first. */
export function byPrecedence(skeleton: MedialMesh, branches: readonly Branch[]): Branch[] {
  const radii = new Map(branches.map((branch) => [branch, meanRadiusOf(skeleton, branch)]));
  return branches.toSorted((a, b) => +isSheet(b) - +isSheet(a) || radii.get(b)! - radii.get(a)!);
}

/** The skeleton with each radius measured to the surface. */
export const remeasured = (solid: Solid, skeleton: MedialMesh): MedialMesh => ({
  ...skeleton,
  radii: skeleton.radii.map((_, v) => clearance(solid, pointAt(skeleton.positions, v))),
});

/** Inscribed balls along each branch. None is centred in those of an earlier one, so a limb starts outside its body. */
export function ballsAlong(solid: Solid, skeleton: MedialMesh, branches: readonly Branch[]): Cluster[] {
  const clusters: Cluster[] = [];
  branches.forEach((simplices, branch) => {
    const own = simplices.map((simplex): Cluster => {
      const element = elementAt(skeleton, simplex), centre = centroidOf(element);
      const balls = pointsOn(element).filter((p) => nearestBall(clusters, p).gap > 0)
        .map((p) => ({ centre: p, radius: clearance(solid, p) }));
      return { branch, balls, centre, radius: Math.max(...balls.map((b) => distance(b.centre, centre) + b.radius)) };
    });
    clusters.push(...own.filter(({ balls }) => balls.length > 0));
  });
  return clusters;
}
