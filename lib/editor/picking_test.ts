import assert from "node:assert/strict";
import type { Vec3 } from "../geometry/vector.ts";
import { pick } from "./picking.ts";

Deno.test("a vertex wins over its edges, an edge over its face, and the nearer of two faces", () => {
  const spots: Vec3[] = [[0, 0, 0], [100, 0, 0], [0, 100, 0.5], [0, 130, -0.5]];
  const simplices = [[0, 1, 2], [0, 1, 3], [0, 1], [0], [1]];
  const picks = [[6, 3], [50, -4], [30, 30], [50, -9]].map(([x, y]) => pick(spots, simplices, x, y));
  assert.deepEqual(picks, [[0], [0, 1], [0, 1, 3], undefined]);
});
