import assert from "node:assert/strict";
import { seededRandom } from "../../base/random.ts";
import { inner } from "../../numerics/vectors.ts";
import { heaviside, rvachevUnion } from "./density.ts";
import { DesignSpace, type PrimitiveKind } from "./design_space.ts";
import { Objective } from "./objective.ts";
import { modelOf, type ShapeProblem } from "./problem.ts";
import { assertNear, BRACKET } from "./test_problems.ts";

function objectiveOf(problem: ShapeProblem, kind: PrimitiveKind) {
  const model = modelOf(problem);
  return new Objective(model, new DesignSpace(model, kind), 1e-18);
}

/** Small and skew, so that a triangle is nearly filled and edges without a common vertex come close. */
const CROWDED: ShapeProblem = {
  grid: [15, 10, 5],
  volume: 0.3,
  vertices: [[1, 8.5, 1.5], [1, 1.5, 3], [7.5, 3, 3.5], [14, 5, 2]],
  edges: [[0, 1], [0, 2], [1, 2], [2, 3]],
  supports: [{ min: [0, 0, 0], max: [0, 10, 5] }],
  loads: [{ min: [15, 5, 2], max: [15, 5, 2], force: [0.2, -1, 0.3] }],
};

Deno.test("the Heaviside function and the union are the paper's", () => {
  assert.deepEqual([-2, -1, 0, 0.5, 1, 2].map(heaviside), [0, 0, 0.5, 0.84375, 1, 1]);
  assert.deepEqual([rvachevUnion(3, -4), rvachevUnion(-3, -4), rvachevUnion(0, -4)], [4, -2, 0]);
});

for (const kind of ["generalized", "standard"] as const) {
  Deno.test(`${kind}: the gradients match central differences in every variable`, () => {
    const objective = objectiveOf(CROWDED, kind), random = seededRandom(2), h = 1e-6;
    const design = objective.withAllowedVolume(objective.space.thinnest()).map((x) => x + random() - 0.5);
    assert.equal(design.length, kind === "standard" ? 4 * 4 : 4 * 11 + 4 * 12);
    const { costGradient, excessGradient, contact } = objective.evaluate(design)!;
    assert.ok(contact > 0.01 && contact < 10, `contact ${contact}`);
    design.forEach((x, i) => {
      const [low, high] = [-h, h].map((step) => objective.evaluate(design.with(i, x + step))!);
      for (const [name, gradient] of [["cost", costGradient], ["excess", excessGradient]] as const) {
        const slope = (high[name] - low[name]) / (2 * h), error = Math.abs(slope - gradient[i]);
        assert.ok(error < 1e-6 * Math.sqrt(inner(gradient, gradient)), `${name} by ${i}: ${gradient[i]}, not ${slope}`);
      }
    });
  });
}

Deno.test("standard primitives are spheres and cones with a linear radius", () => {
  const { space } = objectiveOf(BRACKET, "standard"), design = space.thinnest();
  design.set([2, 4, 3], 9);
  const [, ball, , cone] = space.envelopes(design);
  assertNear(ball.depth(1 + 3, 2 + 4, 2, 9), 4 - 5, 1e-12);
  assertNear(cone.depth(1 + 0.6, 9.5, 2 - 0.8, 9), 2.5 - 1, 1e-12);
  assertNear(cone.depth(1, 12 + 4, 2 + 3, 9), 2 - 5, 1e-12);
});

Deno.test("both kinds start from the same shape, of the allowed volume", () => {
  const [a, b] = (["generalized", "standard"] as const).map((kind) => {
    const objective = objectiveOf(BRACKET, kind);
    return objective.evaluate(objective.withAllowedVolume(objective.space.thinnest()))!;
  });
  assertNear(a.volume, BRACKET.volume, 1e-8);
  assertNear(a.compliance, b.compliance, 1e-12);
  assert.equal(a.contact, 0);
});
