/** A small problem for tests, and a check of relative error. */
import assert from "node:assert/strict";
import type { ShapeProblem } from "./problem.ts";

/** A triangle on a wall, with a load at its tip. */
export const BRACKET: ShapeProblem = {
  grid: [20, 14, 4],
  volume: 0.3,
  vertices: [[1, 12, 2], [1, 2, 2], [19, 7, 2]],
  edges: [[0, 1], [0, 2], [2, 1]],
  supports: [{ min: [0, 0, 0], max: [0, 14, 4] }],
  loads: [{ min: [20, 7, 1], max: [20, 7, 3], force: [0, -1, 0] }],
};

export function assertNear(actual: number, expected: number, share: number) {
  assert.ok(
    Math.abs(actual - expected) <= share * Math.abs(expected),
    `${actual} is not within ${share} of ${expected}`,
  );
}
