import assert from "node:assert/strict";
import { logInterpolate, spreadOf, summary, verdictOnFall } from "./spread.ts";

Deno.test("the spread is that of each seed's mean over the shapes", () => {
  const rows = [[1, 1], [1, 3], [2, 5], [2, 7]].map(([seed, y]) => ({ w: 1, seed, y }));
  assert.deepEqual(spreadOf(rows, "y"), { mean: 4, low: 2, high: 6 });
  assert.deepEqual(summary(rows, ["w"], { Y: "y" }), [{ w: 1, Y: "4 (2 to 6)" }]);
  const verdicts = [0.5, 3, 4].map((mean) => verdictOnFall(spreadOf(rows, "y"), { mean, low: mean, high: mean + 1 }));
  assert.deepEqual(verdicts, ["agrees", "partly agrees", "disagrees"]);
  assert.deepEqual([0.5, 1, 2, 5].map((x) => logInterpolate([[4, 16], [1, 1]], x)), [undefined, 1, 4, undefined]);
});
