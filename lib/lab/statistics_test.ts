import assert from "node:assert/strict";
import { probit } from "simple-statistics";
import { seededRandom } from "../base/random.ts";
import { estimateOf, judge, verdictOf } from "./statistics.ts";

Deno.test("Student's factors are those of the tables", () => {
  // One value of n among n − 1 zeros has a mean of 1, and a standard error of 1.
  const factors = [2, 3, 4, 6, 11, 30, 1001].map((n) => (estimateOf([n, ...Array(n - 1).fill(0)]).high - 1).toFixed(3));
  assert.deepEqual(factors, ["12.706", "4.303", "3.182", "2.571", "2.228", "2.045", "1.962"]);
});

Deno.test("an interval from four values holds the true mean 95 times in 100", () => {
  const random = seededRandom(1), sample = () => Array.from({ length: 4 }, () => probit(random()));
  const held = Array.from({ length: 4000 }, () => estimateOf(sample())).filter(({ low, high }) => low < 0 && high > 0);
  assert.ok(Math.abs(held.length / 4000 - 0.95) < 0.012, `${held.length}`);
});

Deno.test("a verdict needs the whole interval on one side", () => {
  const verdicts = [[-3, -2, -2.5], [3, 2, 2.5], [-0.1, 0.1, 0.003], [0, 0, 0], [-5]]
    .map((differences) => verdictOf(estimateOf(differences), { below: 0 }));
  assert.deepEqual(verdicts, ["agrees", "disagrees", "inconclusive", "disagrees", "inconclusive"]);
  assert.equal(verdictOf(estimateOf([1, 1.01, 0.99]), { above: 0.9, below: 1.1 }), "agrees");
  assert.deepEqual(judge(estimateOf([1, 2]), { above: 0.9, below: 1.1 }), {
    verdict: "inconclusive",
    threshold: "above 0.9 and below 1.1",
  });
  assert.throws(() => verdictOf(estimateOf([1, 2]), {}), /needs a bound/);
  assert.equal(`${estimateOf([1, 2, 3]).map((x) => -10 * x)}`, "-20 (-44.8 to 4.84)");
});
