import { addScaled, distanceAt, pointAt } from "../vector.ts";
import { buildPointBvh } from "./bvh.ts";
import { trianglesNearBox } from "./bvh_queries.ts";

/** Returns a function that gives the `count` points nearest to point i, looking within `reach` first. */
export function nearestPoints(positions: Float64Array): (i: number, count: number, reach: number) => number[] {
  const bvh = buildPointBvh(positions);
  return (i, count, reach): number[] => {
    const p = pointAt(positions, i), away = (j: number): number => distanceAt(positions, i, j);
    for (;; reach *= 1.5) {
      const near = trianglesNearBox(bvh, addScaled(p, [1, 1, 1], -reach), addScaled(p, [1, 1, 1], reach))
        .filter((j) => j !== i && away(j) <= reach);
      if (near.length >= Math.min(count, positions.length / 3 - 1)) {
        return near.sort((j, k) => away(j) - away(k)).slice(0, count);
      }
    }
  };
}
