/** The paper's five problems of shape optimization, and other starts for them. */
import file from "../../data/shape-optimization.json" with { type: "json" };
import type { Box } from "../../lib/applications/optimization/grid.ts";
import type { ShapeProblem } from "../../lib/applications/optimization/problem.ts";
import { seededRandom } from "../../lib/base/random.ts";
import type { Vec3 } from "../../lib/geometry/vector.ts";

export const PROBLEMS = file.problems as unknown as Record<string, ShapeProblem>;

/** Seed 1 is the problem itself. Others move each vertex that is at no load or support by up to 5% of each side. */
export function startOf(problem: ShapeProblem, seed: number): ShapeProblem {
  if (seed === 1) return problem;
  const random = seededRandom(seed), { grid, voxelSize = 1, supports, loads } = problem;
  const isAt = (p: Vec3, { min, max }: Box): boolean =>
    p.every((x, k) => x >= min[k] - voxelSize && x <= max[k] + voxelSize);
  const moved = (p: Vec3): Vec3 => p.map((x, k) => x + (random() - 0.5) * grid[k] * voxelSize / 10) as Vec3;
  const vertices = problem.vertices.map((p) => [...supports, ...loads].some((box) => isAt(p, box)) ? p : moved(p));
  return { ...problem, vertices };
}
