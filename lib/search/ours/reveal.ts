/** Adds vertices to a skeleton, so that it sees what its primitives could not cover. Its topology stays. */
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds } from "../../geometry/mesh.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { medialBall, thicknessAt } from "../../geometry/queries/medial_ball.ts";
import { hasRoom } from "../../geometry/queries/room.ts";
import { farthestOf } from "../../geometry/sampling.ts";
import { type Ball, centreOf } from "../../geometry/slab.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { addScaled, centroid, distance, dot, flattened, lerp, pointAt, sub, type Vec3 } from "../../geometry/vector.ts";
import { isSeen } from "../../primitives/contact.ts";
import { pathsTo } from "./axis_paths.ts";
import { isLegal } from "./legality.ts";
import { Skeleton } from "./skeleton.ts";

/** A point at the edge of what no primitive covers, with the outward normal of the target or the union there. */
export interface Uncovered {
  point: Vec3;
  normal: Vec3;
  isOnTarget: boolean;
  /** Its distance from the other of the two surfaces. */
  depth: number;
}

export interface Shadow {
  /** The points that must be seen, the deepest first. */
  hidden: readonly Uncovered[];
  /** The depth of pit that may stay; 0 for a void or tunnel. */
  tolerance: number;
  /** All the points of the gap that they lie in. */
  around: readonly Uncovered[];
}

/** How many places, or vertices to start from, are tried of each kind. */
const TRIED = 12;
/** A point of the target counts as seen at this cosine, well above the least at which it can be carried. */
const FACING = 0.1;

/** No vertex lies nearer to the surface than this share of the size. A shell so thin is dropped from the union. */
const LEAST_RADIUS = 1e-6;

/** Some edits, the corners of the new elements that see most, and how many elements they add. */
interface Proposal {
  viewers: Ball[][];
  elements: number;
  /** In elements. A branch counts one more, for the limb that it suggests. */
  price: number;
  apply(): void;
}

const foot = newFoot();

function lowest<T>(list: readonly T[], cost: (item: T) => number, count: number = TRIED): T[] {
  const rated = list.map((item) => ({ item, cost: cost(item) }));
  return rated.sort((a, b) => a.cost - b.cost).slice(0, count).map(({ item }) => item);
}

const ballAt = (solid: Solid, p: Vec3): Ball => [...p, clearance(solid, p)];

function sees(solid: Solid, element: readonly Ball[], { point, normal, isOnTarget }: Uncovered): boolean {
  const away = closestOnSimplex(flattened(element.map(centreOf)), ...point, foot);
  const faces = !isOnTarget || dot(sub(point, pointAt(foot, 0)), normal) > FACING * away;
  return faces && isSeen(solid, foot, ...point);
}

/** Places from which a point may be seen: under it, if it is on the target. */
function viewpoints(solid: Solid, { point, normal, isOnTarget, depth }: Uncovered): Vec3[] {
  if (!isOnTarget) return [point];
  const sunk = addScaled(point, normal, -Math.min(2 * depth, thicknessAt(solid, point, normal) / 2));
  return [medialBall(solid, point, normal, 0.2).centre, sunk];
}

/** Splits of the nearest edges. An edge sees only at right angles to itself, but a vertex sees all round. */
function splitsNear(solid: Solid, skeleton: Skeleton, p: Vec3): Proposal[] {
  const ends = (edge: readonly number[]): Vec3[] => edge.map((v) => centreOf(skeleton.balls[v]));
  const distanceTo = (edge: readonly number[]): number => closestOnSimplex(flattened(ends(edge)), ...p, foot);
  return lowest(skeleton.edges(), distanceTo, 2).flatMap((edge) => {
    const [a, b] = ends(edge), step = distanceTo(edge) / distance(a, b), nearest = foot[3];
    const edit = skeleton.split(edge[0], edge[1]);
    return [-2, -1, -1 / 2, 1 / 2, 1, 2].map((k) => nearest + k * step).filter((share) => Math.abs(share - 0.5) < 0.45)
      .map((share) => ballAt(solid, lerp(a, b, share)))
      .filter((ball) => isLegal(solid, skeleton.balls, edit, ball))
      .map((ball) => ({
        viewers: [[ball]],
        elements: edit.elements,
        price: edit.elements,
        apply: () => skeleton.apply(edit, ball),
      }));
  });
}

/** Branches from the skeleton through some places: all those of one edge, then of two, and so on. */
function* branchesThrough(solid: Solid, skeleton: Skeleton, places: readonly Vec3[]): Generator<Proposal[]> {
  const balls = places.filter((p) => windingNumber(solid.bvh, p) > 0).map((p) => ballAt(solid, p));
  const waiting = new Set(balls.filter((ball) => ball[3] > LEAST_RADIUS * solid.size));
  let ways = skeleton.vertices().map((root) => ({ root, path: [skeleton.balls[root]] }));
  while (ways.length > 0) {
    ways = [...waiting].flatMap((tip) => {
      const nearest = lowest(ways, ({ path }) => distance(centreOf(path[0]), centreOf(tip)));
      const way = nearest.find(({ path: [end] }) => hasRoom(solid, end, tip));
      return way && waiting.delete(tip) ? { root: way.root, path: [tip, ...way.path] } : [];
    });
    yield ways.map(({ root, path }) => ({
      viewers: [path.slice(0, 1), path.slice(0, 2)],
      elements: 2 * (path.length - 1),
      price: 2 * (path.length - 1) + 1,
      apply: () =>
        path.slice(0, -1).reduceRight((from, ball) => {
          const edit = skeleton.branch(from, ball[3]);
          skeleton.apply(edit, ball);
          return edit.apex;
        }, root),
    }));
  }
}

/** The points' depths after a proposal. Each is at most its distance from a point that the proposal sees. */
function leftBy(solid: Solid, { viewers }: Proposal, { hidden, tolerance }: Shadow): Uncovered[] {
  const [[tip]] = viewers;
  // A distant vertex would not close a void or tunnel, so there only points near the new vertex count as seen.
  const extent = bounds(flattened(hidden.map(({ point }) => point))).size + hidden[0].depth;
  const reach = tolerance > 0 ? Infinity : Math.min(2 * tip[3], extent);
  const near = hidden.filter(({ point }) => distance(point, centreOf(tip)) < reach);
  const seen = near.filter((uncovered) => viewers.some((element) => sees(solid, element, uncovered)));
  return hidden.map((uncovered) => {
    const depth = Math.min(uncovered.depth, ...seen.map(({ point }) => distance(point, uncovered.point)));
    return { ...uncovered, depth };
  });
}

/** Applies the proposal that covers most for its price and halves the greatest depth. Returns the points left. */
function revealFirst(solid: Solid, skeleton: Skeleton, shadow: Shadow, way: Vec3[], most: number): Uncovered[] {
  const { hidden, around, tolerance } = shadow, [first] = hidden;
  const below = [...farthestOf(hidden, TRIED), ...farthestOf(around, TRIED)].flatMap((u) => viewpoints(solid, u));
  // The axis may lack a thin pin, which is seen only from the line through its foot.
  const onUnion = around.filter(({ isOnTarget }) => !isOnTarget).map(({ point }) => point);
  const mouth = centroid([...onUnion, first.point]);
  const inLine = [1 / 8, 1 / 2, 1, 5 / 4, 2].map((share) => lerp(below[1] ?? first.point, mouth, share));
  const places = [...below, ...inLine, ...way];
  const cost = (list: readonly Uncovered[]): number => list.reduce((sum, { depth }) => sum + depth * depth, 0);
  const gainOf = (left: readonly Uncovered[]): number => cost(hidden) - cost(left);
  let splits = tolerance > 0 ? splitsNear(solid, skeleton, first.point) : [];
  for (const branches of branchesThrough(solid, skeleton, places)) {
    const rated = [...splits, ...branches].filter(({ elements }) => skeleton.elementCount + elements <= most)
      .map((proposal) => ({ ...proposal, left: leftBy(solid, proposal, shadow) }))
      .filter(({ left }) => left[0].depth <= first.depth / 2);
    // Of two places that see as much, the one with more room sees it better.
    const [best] = lowest(rated, ({ left, price, viewers: [[tip]] }) => -gainOf(left) / price * tip[3] ** 0.1);
    splits = [];
    if (!best) continue;
    best.apply();
    return best.left.filter(({ depth }) => depth > 2 * tolerance).sort((a, b) => b.depth - a.depth);
  }
  return [];
}

/** The skeleton comes to at most `most` elements. Its own vertices keep their places and numbers. */
export function reveal(
  solid: Solid,
  axis: MedialMesh,
  given: MedialMesh,
  shadows: readonly Shadow[],
  most: number,
): MedialMesh {
  const skeleton = new Skeleton(given);
  const wayFrom = pathsTo(axis, skeleton.balls.map(centreOf));
  for (const shadow of shadows.toSorted((a, b) => b.hidden[0].depth - a.hidden[0].depth)) {
    for (let { hidden } = shadow; hidden.length > 0 && skeleton.elementCount + 2 <= most;) {
      hidden = revealFirst(solid, skeleton, { ...shadow, hidden }, wayFrom(hidden[0].point), most);
      // The depths tell what a pit still needs. Whether a tunnel has closed, only the next union can tell.
      if (shadow.tolerance === 0) break;
    }
  }
  return skeleton.toMesh();
}
