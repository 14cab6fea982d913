/** Removes shallow crossings by moving single vertices a little, which unlike a cut cannot change the topology. */
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { addScaled, pointAt, scale, unit, type Vec3 } from "../../geometry/vector.ts";
import { fanCrossings, nearFan } from "../fan_crossings.ts";
import { offsetDirections } from "../offsets.ts";
import { crossingTriangles } from "../self_intersections.ts";
import { SurfaceEditor } from "../surface_editor.ts";

/** In contact distances. */
const STEPS = [2, 8, 30, 100, 300];
const ROUNDS = 5, RANDOM_DIRECTIONS = 6;
/** Bounds the pairs of triangles tested, to a few seconds' worth. */
const MOST_TESTS = 5e6;

/** Returns the triangles that still cross another. */
export async function nudgeApart(mesh: Mesh, contact: number, checkpoint: Checkpoint): Promise<number[]> {
  const { positions, triangles } = mesh, editor = new SurfaceEditor(mesh), random = seededRandom(1);
  const reach = 2 * STEPS.at(-1)! * contact;
  let bvh = buildBvh(mesh), crossing = crossingTriangles(mesh, bvh), tests = 0;
  const crossingsOf = (fan: number[], others: number[]): number => {
    tests += fan.length * others.length;
    return fanCrossings(mesh, fan, others);
  };
  const nudge = (h: number, outward: Vec3): void => {
    const v = triangles[h], home = pointAt(positions, v), fan = editor.around(h).map((g) => g / 3 | 0);
    const others = nearFan(mesh, bvh, fan, reach), cone = editor.intoCone(h);
    const anyWay = (): Vec3 => [random() - 0.5, random() - 0.5, random() - 0.5];
    const directions = [cone, outward, scale(outward, -1), ...Array.from({ length: RANDOM_DIRECTIONS }, anyWay)];
    let best = home, least = crossingsOf(fan, others);
    for (const p of STEPS.flatMap((step) => directions.map((way) => addScaled(home, unit(way), step * contact)))) {
      if (least === 0 || tests > MOST_TESTS) break;
      positions.set(p, 3 * v);
      const count = crossingsOf(fan, others);
      if (count < least) [best, least] = [p, count];
    }
    positions.set(best, 3 * v);
  };
  for (let round = 0; round < ROUNDS && crossing.length > 0 && tests <= MOST_TESTS; round++) {
    const outward = offsetDirections(mesh);
    const corners = new Map(crossing.flatMap((t) => [3 * t, 3 * t + 1, 3 * t + 2]).map((h) => [triangles[h], h]));
    for (const [v, h] of corners) {
      await checkpoint(round / ROUNDS);
      if (tests <= MOST_TESTS) nudge(h, pointAt(outward, v));
    }
    bvh = buildBvh(mesh);
    crossing = crossingTriangles(mesh, bvh);
  }
  return crossing;
}
