/** The load cases and graphs of the shape-optimization experiment. The paper gives its own only as pictures. */
import type { ShapeProblem } from "../../lib/applications/optimization/problem.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { scale, type Vec3 } from "../../lib/geometry/vector.ts";

type Edges = ShapeProblem["edges"];

//  0 ── 2 ── 4
//       7      6    the wall is on the left, the load at 6
//  1 ── 3 ── 5
const CHORDS: Edges = [[0, 2], [2, 4], [4, 6], [1, 3], [3, 5], [5, 6]];
const CROSS: Edges = [[0, 7], [1, 7], [4, 7], [5, 7]];
const POSTS: Edges = [[2, 7], [3, 7]];

const cantilever = (edges: Edges): ShapeProblem => ({
  grid: [60, 40, 6],
  volume: 0.2,
  vertices: [[1, 35, 3], [1, 5, 3], [22, 35, 3], [22, 5, 3], [42, 31, 3], [42, 9, 3], [59, 20, 3], [24, 20, 3]],
  edges,
  supports: [{ min: [0, 0, 0], max: [0, 40, 6] }],
  loads: [{ min: [60, 19, 2], max: [60, 21, 4], force: [0, -1, 0] }],
});

export const CANTILEVERS: Record<string, ShapeProblem> = {
  "1 loop": cantilever([[0, 2], [1, 3], ...POSTS, [4, 7], [5, 7], [4, 6], [5, 6]]),
  "2 loops": cantilever([...CHORDS, ...POSTS, [6, 7]]),
  "3 loops": cantilever([...CHORDS, ...CROSS]),
  "5 loops": cantilever([...CHORDS, ...CROSS, ...POSTS]),
};

/** Four legs on pads, a ring at half height, two braces, and a top that is pushed down and sideways. */
export const TOWER: ShapeProblem = {
  grid: [60, 60, 40],
  volume: 0.05,
  vertices: [
    [5, 1, 5],
    [55, 1, 5],
    [55, 1, 35],
    [5, 1, 35],
    [15, 30, 10],
    [45, 30, 10],
    [45, 30, 30],
    [15, 30, 30],
    [30, 59, 20],
  ],
  edges: [
    [0, 4],
    [1, 5],
    [2, 6],
    [3, 7],
    [4, 5],
    [5, 6],
    [6, 7],
    [4, 7],
    [4, 8],
    [5, 8],
    [6, 8],
    [7, 8],
    [0, 5],
    [2, 7],
  ],
  supports: [[0, 0], [50, 0], [50, 30], [0, 30]].map(([x, z]) => ({ min: [x, 0, z], max: [x + 10, 0, z + 10] })),
  loads: [{ min: [29, 60, 19], max: [31, 60, 21], force: [0.6, -0.8, 0] }],
};

//  0 ── 3 ── 6
//       │    │ ╲
//  1 ── 4    │  8    seen from above; the wall is on the left, the load at 8
//       │    │ ╱
//  2 ── 5 ── 7
/**
 * A flat frame, loaded across its plane. It is held on a strip a fifth as high as the frame is long, which leaves a
 * truss no room there: the bars at the wall must bend.
 */
export const SHELF: ShapeProblem = {
  grid: [60, 60, 40],
  volume: 0.05,
  vertices: [
    ...[6, 20, 34].map((z): Vec3 => [1, 30, z]),
    ...[6, 20, 34].map((z): Vec3 => [21, 30, z]),
    ...[10, 30].map((z): Vec3 => [41, 30, z]),
    [59, 30, 20],
  ],
  edges: [[0, 3], [1, 4], [2, 5], [3, 4], [4, 5], [3, 6], [5, 7], [6, 7], [6, 8], [7, 8]],
  supports: [{ min: [0, 24, 0], max: [0, 36, 40] }],
  loads: [{ min: [60, 29, 19], max: [60, 31, 21], force: [0, -1, 0] }],
};

/** Seed 1 is the problem itself. Others move each vertex that is clear of the box's sides by up to 5% of each side. */
export function startOf(problem: ShapeProblem, seed: number): ShapeProblem {
  if (seed === 1) return problem;
  const random = seededRandom(seed), { grid, voxelSize = 1 } = problem, sides = scale(grid, voxelSize);
  const vertices = problem.vertices.map((p) =>
    p.some((x, k) => x <= 1 || x >= sides[k] - 1) ? p : p.map((x, k) => x + (random() - 0.5) * sides[k] / 10) as Vec3
  );
  return { ...problem, vertices };
}
