import { edgeGraph } from "../geometry/mesh_graph.ts";
import assert from "node:assert/strict";
import { Matrix, solve } from "ml-matrix";
import { seededRandom } from "../base/random.ts";
import { shells } from "../geometry/mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import { box, capsule, plate } from "../geometry/test_shapes.ts";
import { pointAt } from "../geometry/vector.ts";
import { bearingOf } from "./element.ts";
import { fitPrimitive, growRadii, PAPER_DIRECTIONS, surfaceOf } from "./fit.ts";
import { implicitOf } from "./implicit.ts";
import { elementOf } from "./test_elements.ts";

const PAPER = { w: 10, growthSteps: 25, directions: PAPER_DIRECTIONS };

/** The same quadratic programs, each solved exactly by an active-set method on the dense matrix. */
function denseReference({ template: { triangles }, initial, ceiling }, w) {
  const n = initial.length, system = Matrix.eye(n, n, w);
  triangles.forEach((i, h) => {
    system.set(i, triangles[h - h % 3 + (h + 1) % 3], -1);
    system.set(i, i, system.get(i, i) + 1);
  });
  let radii = Array.from(initial, (r, i) => Math.min(r, ceiling[i])), active = radii.map(() => false);
  for (let step = 0; step < 25; step++) {
    const pull = radii.map((r, i) => w * (r + 0.1 * initial[i]));
    for (let before = []; `${before}` !== `${active}`;) {
      const rows = system.to2DArray().map((row, i) => active[i] ? row.map((_, j) => +(i === j)) : row);
      radii = solve(new Matrix(rows), Matrix.columnVector(pull.map((b, i) => active[i] ? ceiling[i] : b))).to1DArray();
      const force = system.mmul(Matrix.columnVector(radii)).to1DArray().map((x, i) => pull[i] - x);
      before = active;
      active = before.map((held, i) => held ? force[i] >= 0 : radii[i] > ceiling[i]);
    }
  }
  return radii;
}

Deno.test("the fit equals a dense solution of the same problem, for all three types", () => {
  const solid = solidOf(plate()), corners = [[0, 0, 0, 0.03], [0.05, 0, 0.01, 0.02], [0, 0.05, 0, 0.03]];
  for (const count of [1, 2, 3]) {
    const fit = fitPrimitive(solid, elementOf(...corners.slice(0, count)), { ...PAPER, directions: 50 });
    const off = (radii, w) =>
      Math.max(...denseReference(fit, w).map((r, i) => Math.abs(r - radii[i]) / fit.initial[i]));
    assert.ok(fit.radii.some((r, i) => r === fit.ceiling[i]) && fit.radii.some((r, i) => r < fit.ceiling[i]));
    assert.ok(off(fit.radii, 10 * PAPER_DIRECTIONS / 50) < 1e-3);
    const graph = edgeGraph(fit.template.triangles, fit.radii.length);
    for (const w of [0.1, 10]) assert.ok(off(growRadii(graph, fit.initial, fit.ceiling, w, 25, 1e-10), w) < 1e-8);
  }
});

Deno.test("uniform radii give the standard sphere, cone and slab", () => {
  const r = 0.5, ball = 4 / 3 * Math.PI * r ** 3, solid = solidOf(box(50, 50, 50)), random = seededRandom(1);
  // Steiner's formula for the r-neighbourhood of a point, a segment of length 3 and a 3-4-5 triangle.
  const volumes = [ball, ball + 3 * Math.PI * r * r, ball + 12 * Math.PI * r * r / 2 + 2 * r * 6];
  volumes.forEach((volume, k) => {
    const element = elementOf(...[[0, 0, 0, r], [3, 0, 0, r], [0, 4, 0, r]].slice(0, k + 1));
    const { template, radii } = fitPrimitive(solid, element, { ...PAPER, growthSteps: 0 }),
      surface = surfaceOf(template, radii);
    const [shell, ...others] = shells(surface), implicit = implicitOf(element, surface);
    assert.deepEqual([shell.genus, others], [0, []]);
    assert.ok(Math.abs(shell.volume / volume - 1) < 0.006);
    radii.forEach((_, i) => assert.ok(Math.abs(bearingOf(element, pointAt(surface.positions, i)).radius - r) < 1e-12));
    for (let i = 0; i < 100; i++) {
      const x = [0, 1, 2].map(() => 6 * random() - 2);
      assert.ok(Math.abs(implicit(x) - (bearingOf(element, x).radius - r)) < 0.005 * r);
    }
  });
});

Deno.test("a cone's standard radius runs linearly from one ball to the other", () => {
  const { template, initial } = fitPrimitive(solidOf(box(50, 50, 50)), elementOf([0, 0, 0, 1], [4, 0, 0, 3]), PAPER);
  initial.forEach((r, i) => assert.ok(Math.abs(r - (1 + template.feet[3 * i] / 2)) < 1e-12));
});

Deno.test("with nothing in the way a sphere grows to 3.5 radii", () => {
  const { radii } = fitPrimitive(solidOf(box(50, 50, 50)), elementOf([0, 0, 0, 1]), PAPER);
  assert.ok(Math.abs(radii.length - PAPER_DIRECTIONS) < 100 && radii.every((r) => Math.abs(r - 3.5) < 1e-9));
});

Deno.test("in a tube, a larger w gives longer radii, whatever the resolution", () => {
  const longest = (w, directions) =>
    Math.max(...fitPrimitive(solidOf(capsule(20)), elementOf([0, 0, 0, 0.98]), { ...PAPER, w, directions }).radii);
  const [low, paper, high] = [0.1, 10, 1000].map((w) => longest(w, PAPER_DIRECTIONS));
  assert.ok(low < 1.5 && low < paper && paper < high && high > 3.4, `${[low, paper, high]}`);
  assert.ok(Math.abs(longest(10, 400) / paper - 1) < 0.05);
});
