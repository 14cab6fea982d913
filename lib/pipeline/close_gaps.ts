/**
 * Covers what refinement missed, until the union differs from the target only by shallow pits. The paper has no such
 * stage. Each round measures the gaps exactly. Primitives grow over the points that their elements see, the search adds
 * vertices that see the rest, and the primitives there are fitted again.
 */
import { type Checkpoint, during } from "../base/progress.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { type Bounds, bounds } from "../geometry/mesh.ts";
import { farthestOf } from "../geometry/sampling.ts";
import { distance, flattened, type Vec3 } from "../geometry/vector.ts";
import { type Gap, type GapPoint, gapsBetween } from "../refine/gaps.ts";
import type { Goal } from "../refine/grow.ts";
import type { Visibility } from "../refine/visibility.ts";
import { reveal, type Shadow, type Uncovered } from "../search/ours/reveal.ts";
import type { FittedDiagram, Refinement } from "./refinement.ts";

/** A pit deeper than this share of the size is worth a vertex, at the default price of an element. */
const DEEP = 0.003;
/** On a thick part, a pit is mere roughness until its depth is this share of the radius, or this of the size. */
const ROUGH_OF_RADIUS = 0.2, ROUGH = 0.0045;
/** Growing adds no element, so it gets this many rounds first. These take on shallower pits too, from DEEP / 2ⁿ. */
const FREE_ROUNDS = 3;
/** Covering a pit can open a void, so the second half of the rounds work only on voids and tunnels. */
const MOST_ROUNDS = 24;
/** Each round covers a gap at this many points, and asks this many nearest elements for each. */
const POINTS = 24, CANDIDATES = 6;

/** The axis that new branches may follow, the most elements, and the price of one beside the default. */
export interface Room {
  axis: MedialMesh;
  elements: number;
  price: number;
}

/** A point to be covered, and the elements that see it, the likeliest to cover it first. */
interface Demand extends Goal {
  elements: Visibility[];
}

const boundsOf = (points: readonly Uncovered[]): Bounds => bounds(flattened(points.map(({ point }) => point)));

/** How deep a pit may stay. */
function toleranceOf(refinement: Refinement, { points: [{ point }] }: Gap): number {
  const { size } = refinement.target, radius = refinement.nearest(point, 1)[0].distance(point);
  return Math.max(DEEP * size, Math.min(ROUGH * size, ROUGH_OF_RADIUS * radius));
}

/** The deeper half of a pit, all of a void, and of a tunnel the points round its handles. */
function pointsToCover({ points, handles, changesTopology }: Gap, shallow: number): GapPoint[] {
  if (!changesTopology) return points.filter(({ depth }) => depth > Math.max(shallow, points[0].depth / 2));
  if (handles.length === 0) return points;
  const away = points.map(({ point }) => Math.min(...handles.map((p) => distance(p, point))));
  const reach = Float64Array.from(away).sort()[Math.min(8 * POINTS, away.length - 1)];
  return points.filter((_, k) => away[k] <= reach);
}

/** Some of the missing triangles round a tunnel's handles. */
function mouthOf(tunnel: Gap): number[] {
  const onTarget = pointsToCover(tunnel, 0).filter(({ isOnTarget }) => isOnTarget);
  return farthestOf(onTarget, 2 * POINTS).map(({ triangle }) => triangle);
}

function demandsOf(refinement: Refinement, gap: Gap, shallow: number): Demand[] {
  const chosen = farthestOf(pointsToCover(gap, shallow), POINTS);
  const margin = chosen.length && 2 * boundsOf(gap.points).size;
  const demands = chosen.map(({ primitive, ...uncovered }) => {
    const { point, normal, isOnTarget } = uncovered;
    const seeing = refinement.nearest(point, CANDIDATES).filter((e) => e.sees(point, isOnTarget ? normal : undefined));
    // Only the primitive that shows can close in on a crease, so it is asked first.
    const own = isOnTarget ? [] : [refinement.elements[primitive]], others = seeing.filter((e) => e !== own[0]);
    return { ...uncovered, margin, elements: [...own, ...others] };
  });
  // A pit stays as deep as its deepest hidden point, whatever grows beside that.
  const hidden = demands.find(({ elements }) => elements.length === 0)?.depth ?? 0;
  return demands.filter(({ depth, elements }) => gap.changesTopology || depth > hidden || elements.length === 0);
}

/** Asks each point's elements in turn. Returns the demands that none has met. */
async function growOver(refinement: Refinement, demands: readonly Demand[]): Promise<Set<Demand>> {
  const unmet = new Set(demands);
  for (let rank = 0; rank <= CANDIDATES; rank++) {
    const open = [...unmet].filter(({ elements }) => rank < elements.length);
    await Promise.all(Array.from(Map.groupBy(open, ({ elements }) => elements[rank]), async ([element, asked]) => {
      const met = await refinement.grow(element, asked.map(({ elements: _, ...goal }) => goal));
      for (const [k, demand] of asked.entries()) if (met[k]) unmet.delete(demand);
    }));
  }
  return unmet;
}

/** Gives the best round's diagram, with its reconstruction. Without `room`, the skeleton stays as it is. */
export async function closeGaps(
  refinement: Refinement,
  room: Room | undefined,
  checkpoint: Checkpoint,
): Promise<FittedDiagram> {
  const { size } = refinement.target, price = room?.price ?? 1, tried: Vec3[] = [];
  // A third vertex for the same point would do no better than the first two.
  const isWorthTrying = ({ point, depth }: Uncovered): boolean =>
    tried.filter((p) => distance(p, point) < Math.min(DEEP * size, depth) / 2).length < 2;
  let best: FittedDiagram | undefined, least = Infinity, count = Infinity;
  for (let round = 0;; round++) {
    // The number of rounds is not known ahead, so each takes a share of what is left.
    const [first, middle, last] = [0, 1, 2].map((half) => 1 - 0.7 ** (round + half / 2));
    const { target, skeleton, changes } = refinement;
    const union = await refinement.unite(during(checkpoint, first, middle));
    const all = gapsBetween(target, union), faulty = all.filter(({ changesTopology }) => changesTopology);
    const { point = [0, 0, 0], depth = 0 } = all[0]?.points[0] ?? {};
    const worst = { point, distance: 100 * depth / size };
    // Covering one gap can open another. Each void or tunnel counts as a pit 1% deep.
    if (worst.distance + faulty.length <= least) {
      least = worst.distance + faulty.length;
      best = { ...refinement.result, union: { positions: union.positions, triangles: union.triangles }, worst };
    }
    if (round === MOST_ROUNDS) return best!;

    const gaps = round < MOST_ROUNDS / 2 ? all : faulty;
    const tolerances = gaps.map((gap) => price * toleranceOf(refinement, gap));
    const shallow = Math.min(1, price) * DEEP * size * 2 ** (round - FREE_ROUNDS);
    const demands = gaps.map((gap, k) => demandsOf(refinement, gap, round > FREE_ROUNDS ? tolerances[k] : shallow));
    const unmet = await growOver(refinement, demands.flat());
    // After the free rounds, each pit that is left gets a vertex. Voids and tunnels do once their number stops falling.
    const isStuck = round > FREE_ROUNDS && faulty.length >= count;
    if (round > 1) refinement.retry(faulty.flatMap(mouthOf));
    const shadows = gaps.flatMap(({ points, triangles, changesTopology }, k): Shadow[] => {
      const isDue = isStuck || (round > FREE_ROUNDS && triangles.length > 0);
      const hidden = demands[k].filter((demand) => (isDue || unmet.has(demand)) && isWorthTrying(demand));
      const tolerance = isDue && changesTopology ? 0 : tolerances[k];
      if (!room || !(hidden[0]?.depth > tolerance)) return [];
      refinement.reassign(triangles);
      return [{ hidden, tolerance, around: points }];
    });
    count = faulty.length;
    tried.push(...shadows.map(({ hidden }) => hidden[0].point));
    const edited = room && shadows.length > 0 ? reveal(target, room.axis, skeleton, shadows, room.elements) : skeleton;
    await refinement.fit(edited, during(checkpoint, middle, last));
    if (refinement.changes === changes && (isStuck || faulty.length === 0)) return best!;
  }
}
