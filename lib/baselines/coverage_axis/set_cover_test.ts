import assert from "node:assert/strict";
import { seededRandom } from "../../base/random.ts";
import { shrinkCover } from "./cover_search.ts";
import { greedyCover, leastCover, maximalSets } from "./set_cover.ts";

const range = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => from + i);

/** Two rows of seven, and blocks of columns that tempt a greedy choice. Point 14 lies in no set. */
const TRAP = {
  pointCount: 15,
  sets: [range(0, 7), range(7, 14), [0, 7], [1, 2, 8, 9], [...range(3, 7), ...range(10, 14)], [1, 2], []],
};

Deno.test("sets inside others are dropped", () => {
  assert.deepEqual(maximalSets(TRAP).sort(), [0, 1, 2, 3, 4]);
});

Deno.test("the local search and the solver each find the cover that greed misses", async () => {
  const picks = greedyCover(TRAP);
  assert.deepEqual(picks.toSorted(), [2, 3, 4]);
  assert.deepEqual(shrinkCover(TRAP, picks, seededRandom(1)).sort(), [0, 1]);
  const cover = await leastCover({ ...TRAP, sources: range(10, 17), picks });
  assert.deepEqual(cover, { picks: [10, 11], lowerBound: 2, timedOut: false });
});
