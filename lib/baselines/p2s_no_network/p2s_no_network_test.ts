import assert from "node:assert/strict";
import { seededRandom } from "../../base/random.ts";
import { homology } from "../../geometry/homology.ts";
import { sampleSurface } from "../../geometry/sampling.ts";
import { ball, box } from "../../geometry/test_shapes.ts";
import { skeletalMesh } from "./links.ts";
import { Combination, skeletalLoss, spreadingLoss } from "./objective.ts";

Deno.test("the gradients agree with finite differences", () => {
  const random = seededRandom(1), points = sampleSurface(box(1, 0.5, 0.3), 60, random).positions;
  const anchors = sampleSurface(box(1, 0.5, 0.3), 12, random).positions,
    logits = new Float64Array(4 * 12).map(() => 4 * random());
  for (const loss of [spreadingLoss, skeletalLoss]) {
    const at = (x: Float64Array) => new Combination(anchors, x).evaluate(loss, points);
    at(logits).gradient.forEach((slope, i) => {
      const [before, after] = [-1e-6, 1e-6].map((step) => at(logits.with(i, logits[i] + step)).value);
      assert(Math.abs((after - before) / 2e-6 - slope) < 1e-7);
    });
  }
});

Deno.test("a sphere through its eight points costs only its radius term", () => {
  const corners = ball(0).positions, sphere = new Combination(corners, new Float64Array(8));
  assert(Math.abs(sphere.evaluate(skeletalLoss, corners).value + 0.4) < 1e-12);
});

Deno.test("a ring of centres is filled when points lie over it, and not when they lie round it", () => {
  const turns = [0, 1, 2, 3, 4, 5].map((i) => i * Math.PI / 3), balls = { radii: new Float64Array(6) };
  const ring = (radius: number, shift: number) =>
    turns.flatMap((turn) => [radius * Math.cos(turn + shift), radius * Math.sin(turn + shift), 0.1]);
  const positions = Float64Array.from(turns.flatMap((turn) => [Math.cos(turn), Math.sin(turn), 0]));
  const bettiWith = (points: number[]) =>
    homology(skeletalMesh(positions, Float64Array.from(points)).toMesh({ ...balls, positions })).betti;
  assert.deepEqual([bettiWith(ring(1.2, 0.4)), bettiWith(ring(0.6, 0.4))], [[1, 1, 0], [1, 0, 0]]);
});
