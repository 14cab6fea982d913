import assert from "node:assert/strict";
import { InputError } from "../../base/errors.ts";
import { checkDiagram } from "../../diagram/msd_checks.ts";
import { bounds } from "../../geometry/mesh.ts";
import { solidOf } from "../../geometry/solid.ts";
import { scale, type Vec3 } from "../../geometry/vector.ts";
import { Optimization, optimizeShape } from "./optimize.ts";
import type { ShapeProblem } from "./problem.ts";
import { assertNear, BRACKET } from "./test_problems.ts";

Deno.test("both kinds converge to stiffer shapes of the allowed volume and the graph's topology", async () => {
  const generalized = await optimizeShape(BRACKET), standard = await optimizeShape(BRACKET, { primitives: "standard" });
  for (const shape of [generalized, standard]) {
    assert.deepEqual([shape.converged, shape.warnings], [true, []]);
    assert.deepEqual([shape.betti, shape.graphBetti, solidOf(shape.mesh).betti], Array(3).fill([1, 1, 0]));
    assertNear(shape.volume, BRACKET.volume, 1e-8);
    assertNear(shape.meshVolume, BRACKET.volume, 0.15);
    assert.ok(shape.compliance < 0.8 * shape.history[0].compliance);
    const { min, max } = bounds(shape.mesh.positions);
    assert.ok(min.every((x, k) => x > -1e-9 && max[k] < BRACKET.grid[k] + 1e-9));
    checkDiagram(shape.diagram);
  }
  assert.deepEqual([generalized.variables, standard.variables], [3 * 11 + 3 * 12, 3 * 4]);
  assert.ok(generalized.compliance < standard.compliance && generalized.meshCompliance < standard.meshCompliance);
});

Deno.test("a bar in tension moves onto the line of its load, and nears F²L²/2EV", async () => {
  const { diagram, compliance } = await optimizeShape({
    grid: [24, 10, 8],
    volume: 0.15,
    vertices: [[1, 7, 4], [23, 5, 4]],
    edges: [[0, 1]],
    supports: [{ min: [0, 0, 0], max: [0, 10, 8] }],
    loads: [{ min: [24, 4, 3], max: [24, 6, 5], force: [1, 0, 0] }],
  }, { primitives: "standard", descent: "gradient", steps: 40 });
  assertNear(diagram.skeleton.positions[1], 5, 0.02);
  assertNear(compliance, 24 ** 2 / (2 * 0.15 * 24 * 10 * 8), 0.1);
});

Deno.test("a straight beam between two hinges leaves that saddle, and becomes an arch", async () => {
  const { diagram: { skeleton: { positions } } } = await optimizeShape({
    grid: [28, 16, 4],
    volume: 0.15,
    vertices: [[1, 8, 2], [14, 8, 2], [27, 8, 2]],
    edges: [[0, 1], [1, 2]],
    supports: [1, 27].map((x) => ({ min: [x, 8, 1], max: [x, 8, 3] })),
    loads: [{ min: [14, 8, 1], max: [14, 8, 3], force: [0, -1, 0] }],
  }, { primitives: "standard", steps: 30 });
  assert.ok(Math.abs(positions[4] - 8) > 3, `${positions}`);
});

Deno.test("the result does not depend on units or position", async () => {
  const origin: Vec3 = [100, -3, 0.7], place = (p: Vec3) => p.map((x, k) => origin[k] + 0.001 * x) as Vec3;
  const plain = await optimizeShape(BRACKET, { steps: 5 });
  const moved = await optimizeShape({
    ...BRACKET,
    origin,
    voxelSize: 0.001,
    young: 2e11,
    vertices: BRACKET.vertices.map(place),
    supports: BRACKET.supports.map(({ min, max }) => ({ min: place(min), max: place(max) })),
    loads: BRACKET.loads.map(({ min, max, force }) => ({ min: place(min), max: place(max), force: scale(force, 30) })),
  }, { steps: 5 });
  assertNear(moved.compliance, plain.compliance * 30 ** 2 / (2e11 * 0.001), 1e-12);
  assertNear(moved.meshCompliance / moved.compliance, plain.meshCompliance / plain.compliance, 1e-5);
  assert.deepEqual(moved.mesh.positions, plain.mesh.positions.map((x, i) => origin[i % 3] + 0.001 * x));
  assert.deepEqual([plain.converged, plain.warnings], [false, ["it has not converged in 5 steps"]]);
});

Deno.test("a shape whose bars cross says that it has not the graph's topology", async () => {
  const { betti, graphBetti, warnings } = await optimizeShape({
    ...BRACKET,
    vertices: [...BRACKET.vertices, [12, 1, 2], [12, 13, 2]],
    edges: [[0, 3], [1, 4], [3, 2], [4, 2]],
  }, { steps: 0 });
  assert.deepEqual([betti, graphBetti], [[1, 1, 0], [1, 0, 0]]);
  assert.match(warnings.join("\n"), /crowded[^]*number 1, 1, 0, the graph's 1, 0, 0/);
});

Deno.test("if the end loses the topology, the descent goes back and refuses such steps", async () => {
  // The free optimum has vertex 0 higher than this.
  const passes = (design: Float64Array) => design[1] < 12.6, fractions: number[] = [];
  class Fenced extends Optimization {
    protected override keepsTopology = (design: Float64Array) => Promise.resolve(passes(design));
  }
  const optimization = new Fenced(BRACKET, { primitives: "standard", steps: 8 });
  const run = await optimization.run((fraction) => Promise.resolve(void fractions.push(fraction)));
  const guarded = run.path.slice(run.guardedFrom);
  assert.ok(guarded.length > 1 && guarded.every(({ design }) => passes(design)));
  assert.ok(guarded.at(-1)!.compliance < guarded[0].compliance);
  assert.deepEqual(fractions, fractions.toSorted((a, b) => a - b));
  assert.match((await optimization.shapeOf(run)).warnings.join(), /steps that change it were refused/);
});

Deno.test("progress rises, and a signal cancels", async () => {
  const controller = new AbortController(), fractions: number[] = [];
  const onProgress = ({ fraction }: { fraction: number }) => fractions.push(fraction) > 2 && controller.abort("enough");
  await assert.rejects(optimizeShape(BRACKET, { steps: 10, onProgress, signal: controller.signal }), /enough/);
  assert.deepEqual(fractions, [0, 0.1, 0.2]);
});

Deno.test("bad problems and options are refused in one line", async () => {
  const [support] = BRACKET.supports, [load] = BRACKET.loads;
  const cases: [object, RegExp, object?][] = [
    [{ volumen: 1 }, /unknown option volumen/],
    [{ grid: [20, 14] }, /grid must be a list of length 3/],
    [{ grid: [20, 14, 2.5] }, /grid\[2\] must be a whole number/],
    [{ grid: [1000, 1000, 1000] }, /the most is/],
    [{ volume: undefined }, /volume must be a number/],
    [{ volume: 0.01 }, /already fills/],
    [{ poisson: 0.5 }, /poisson must be/],
    [{ vertices: [[1, 1, 1], [1, 15, 1]] }, /vertices\[1\] lies outside the grid/],
    [{ vertices: [[1, 1, NaN]] }, /vertices\[0\]\[2\] must be a number/],
    [{ edges: [[0, 3]] }, /edges\[0\]\[1\] must be a whole number from 0 to 2/],
    [{ edges: [[1, 1]] }, /shorter than a voxel/],
    [{ edges: [[0, 1], [1, 0]] }, /edges\[1\] repeats/],
    [{ edges: [[0, 1]] }, /does not carry the loads/],
    [{ supports: [] }, /supports must be a list/],
    [{ supports: [null] }, /supports\[0\] must be an object/],
    [{ supports: [{ ...support, axes: "w" }] }, /letters xyz/],
    [{ supports: [{ ...support, axes: "x" }] }, /does not carry the loads/],
    [{ supports: [{ min: [0.2, 0, 0], max: [0.8, 4, 4] }] }, /holds no node/],
    [{ supports: [{ min: support.max, max: support.min }] }, /must not exceed/],
    [{ loads: [{ ...load, force: [0, 0, 0] }] }, /do no work/],
    [{ loads: [{ ...load, ...support }] }, /do no work/],
    [{}, /unknown option step;/, { step: 3 }],
    [{}, /generalized or standard, not "round"/, { primitives: "round" }],
    [{}, /steps must be a whole number/, { steps: -1 }],
  ];
  for (const [change, message, options] of cases) {
    await assert.rejects(optimizeShape({ ...BRACKET, ...change } as ShapeProblem, options), (error: Error) => {
      assert.match(error.message, message);
      return error instanceof InputError && !error.message.includes("\n");
    });
  }
});
