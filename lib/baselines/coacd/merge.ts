/** Undoes needless cuts: neighbours are merged, the cheapest pair first, while their concavity allows it. */
import FlatQueue from "flatqueue";
import type { Checkpoint } from "../../base/progress.ts";
import type { Random } from "../../base/random.ts";
import { convexHull } from "../../geometry/convex_hull.ts";
import { buildPointBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import { pointsOf } from "../points.ts";
import { concavity, type Part, UNIT } from "./concavity.ts";

/** Hulls are neighbours if two of their vertices are this near. */
const NEAR = 0.01 * UNIT;

interface Merger {
  pair: [Part, Part];
  merged: Part;
}

export async function mergeParts(
  parts: readonly Part[],
  threshold: number,
  random: Random,
  checkpoint: Checkpoint,
): Promise<Part[]> {
  const vertices = new Map<Part, Vec3[]>(), mergers = new FlatQueue<Merger>();
  const admit = (part: Part): void => {
    const bvh = buildPointBvh(part.hull.positions), own = pointsOf(part.hull.positions);
    for (const [other, theirs] of vertices) {
      if (!theirs.some((p) => distanceToSurface(bvh, p[0], p[1], p[2]) < NEAR)) continue;
      const boundaries = [...other.boundaries, ...part.boundaries], hull = convexHull([...theirs, ...own]);
      const cost = concavity(boundaries, hull, threshold, random);
      if (cost <= threshold) mergers.push({ pair: [other, part], merged: { boundaries, hull } }, cost);
    }
    vertices.set(part, own);
  };
  for (const [i, part] of parts.entries()) {
    await checkpoint(i / parts.length);
    admit(part);
  }
  while (mergers.length > 0) {
    const { pair, merged } = mergers.pop()!;
    if (!pair.every((part) => vertices.has(part))) continue;
    await checkpoint(1);
    for (const part of pair) vertices.delete(part);
    admit(merged);
  }
  return [...vertices.keys()];
}
