/** What dragging a vertex does in pose mode. The page loads this. */
import { breadthFirst, graphOf } from "../geometry/graph.ts";
import { swung, turned, UNTURNED } from "../geometry/quaternion.ts";
import { add, sub, unit, type Vec3 } from "../geometry/vector.ts";
import { type Draft, placesOf } from "./draft.ts";

/** The vertex that `v` turns about, and those that go along. A piece's thickest vertex has no pivot, and takes all. */
function limbOf({ points, joins }: Draft, radii: readonly number[], v: number): { pivot?: number; limb: number[] } {
  const graph = graphOf(points.length, joins.filter((join) => join.length === 2).flat());
  const piece = breadthFirst(graph, v, Infinity).sort((a, b) => radii[b] - radii[a] || a - b);
  if (piece[0] === v) return { limb: piece };
  const order = breadthFirst(graph, piece[0], Infinity), rank = new Map(order.map((u, k) => [u, k]));
  const parentOf = (u: number): number =>
    graph.neighbours.subarray(graph.starts[u], graph.starts[u + 1])
      .reduce((a, b) => rank.get(b)! < rank.get(a)! ? b : a);
  // In a loop or a sheet, only those go along whose way to the thickest vertex leads through this one.
  const limb = new Set([v]);
  for (const u of order.slice(1)) if (limb.has(parentOf(u))) limb.add(u);
  return { pivot: parentOf(v), limb: [...limb] };
}

/** The pose in which a vertex has swung towards a goal about its joint, with all that hangs from it. */
export function swungPose(draft: Draft, radii: readonly number[], v: number, goal: Vec3): Vec3[] {
  const places = placesOf(draft), { pivot, limb } = limbOf(draft, radii, v), moving = new Set(limb);
  const shift = sub(goal, places[v]);
  if (pivot === undefined) return places.map((p, u) => moving.has(u) ? add(p, shift) : p);
  const centre = places[pivot], turn = swung(UNTURNED, unit(sub(places[v], centre)), unit(sub(goal, centre)));
  return places.map((p, u) => moving.has(u) ? add(centre, turned(turn, sub(p, centre))) : p);
}
