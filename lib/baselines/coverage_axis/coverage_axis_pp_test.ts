import assert from "node:assert/strict";
import { sampleStandardDeviation, zScore } from "simple-statistics";
import { seededRandom } from "../../base/random.ts";
import { distance, flattened, type Vec3 } from "../../geometry/vector.ts";
import { pickBalls } from "./coverage_axis_pp.ts";

const random = seededRandom(3), point = (): Vec3 => [random(), random(), random()];
const centres = Array.from({ length: 60 }, point), samples = Array.from({ length: 300 }, point);
const radii = Float64Array.from(centres, () => 0.05 + 0.2 * random());
const balls = { positions: flattened(centres), radii };

Deno.test("each pick has the highest of the published scores", () => {
  const z = (xs: number[]) => xs.map((x) => zScore(x, xs.reduce((a, b) => a + b) / 60, sampleStandardDeviation(xs)));
  const covers = (i: number, p: Vec3) => distance(centres[i], p) < radii[i] + 0.02, picks: number[] = [];
  for (const pick of pickBalls(balls, samples).take(12)) {
    const uncovered = samples.filter((p) => !picks.some((i) => covers(i, p)));
    const coverage = z(centres.map((_, i) => uncovered.filter((p) => covers(i, p)).length));
    const spread = picks.length ? z(centres.map((c) => Math.min(...picks.map((i) => distance(c, centres[i]))))) : [];
    const scores = coverage.map((score, i) => score + (spread[i] ?? 0) - 0.1 * Math.max(...radii) / radii[i]);
    assert.equal(pick, scores.indexOf(Math.max(...scores)));
    picks.push(pick);
  }
});

Deno.test("picking goes on after all is covered, and takes no ball twice", () => {
  assert.deepEqual([...pickBalls(balls, [centres[0]])].sort((a, b) => a - b), [...centres.keys()]);
});
