import assert from "node:assert/strict";
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import { seededRandom } from "../../base/random.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import { Elasticity } from "./elasticity.ts";
import { cornerSteps, nodeAt, nodeCount, voxelCount, voxelPlace } from "./grid.ts";
import { modelOf, type ShapeProblem } from "./problem.ts";
import { assertNear } from "./test_problems.ts";
import { voxelStiffness } from "./voxel_element.ts";

function material(grid: Vec3, density: (p: Vec3) => number = () => 1) {
  const all = Array.from({ length: voxelCount(grid) }, (_, voxel) => density(voxelPlace(grid, voxel)));
  const voxels = Int32Array.from(all.keys().filter((voxel) => all[voxel] > 0));
  return { voxels, densities: Float64Array.from(voxels, (voxel) => all[voxel]) };
}

/** Clamped at x = 0, and loaded over the far end. */
function beam([x, y, z]: Vec3, force: Vec3, more: Partial<ShapeProblem> = {}) {
  return modelOf({
    grid: [x, y, z],
    volume: 0.5,
    vertices: [[0, 0, 0]],
    edges: [],
    supports: [{ min: [0, 0, 0], max: [0, y, z] }],
    loads: [{ min: [x, 0, 0], max: [x, y, z], force }],
    ...more,
  });
}

Deno.test("a voxel has six rigid motions and resists all others", () => {
  const stiffness = voxelStiffness(0.3);
  assertNear(Matrix.sub(stiffness, stiffness.transpose()).norm() + 1, 1, 1e-14);
  const values = new EigenvalueDecomposition(stiffness, { assumeSymmetric: true }).realEigenvalues;
  assert.equal(values.filter((value) => Math.abs(value) < 1e-12).length, 6);
  assert.equal(values.filter((value) => value > 0.01).length, 18);
});

Deno.test("a bar on rollers stretches by FL/EA, and narrows by Poisson's ratio", () => {
  const grid: Vec3 = [21, 3, 5];
  const model = beam(grid, [1, 0, 0], {
    supports: [
      { min: [0, 0, 0], max: [0, 3, 5], axes: "x" },
      { min: [0, 0, 0], max: [0, 0, 5], axes: "y" },
      { min: [0, 0, 0], max: [0, 3, 0], axes: "z" },
    ],
  });
  const elasticity = new Elasticity(model, 1e-16);
  assertNear(elasticity.solve(material(grid, () => 0.5))!.compliance, 21 / (0.5 * 15) / 2, 1e-9);
  assertNear(elasticity.displacements[3 * nodeAt(grid, 10, 3, 2) + 1], -0.3 * 3 / (0.5 * 15), 1e-6);
});

Deno.test("a cantilever bends as Timoshenko's beam does, in few iterations", () => {
  const [length, height, width] = [80, 8, 4], grid: Vec3 = [length, height, width];
  const deflection = length ** 3 / (3 * width * height ** 3 / 12) + length / (5 / 6 / 2.6 * width * height);
  const elasticity = new Elasticity(beam(grid, [0, -1, 0])), cold = elasticity.solve(material(grid))!;
  assertNear(cold.compliance, deflection / 2, 0.02);
  assert.ok(cold.iterations <= 15, `${cold.iterations} iterations`);
  assert.equal(elasticity.solve(material(grid))!.iterations, 1);
});

Deno.test("with holes, faint voxels and a support off the coarse grid, it matches a dense solve", () => {
  const grid: Vec3 = [7, 3, 2], random = seededRandom(1), size = 3 * nodeCount(grid), steps = cornerSteps(grid);
  const model = beam(grid, [0.5, -1, 0.25], { supports: [{ min: [1, 0, 0], max: [1, 3, 2] }] });
  const solid = material(grid, ([i, j]) => j === 2 && i > 1 && i < 6 ? 0 : 1000 ** -random());
  const stiffness = Matrix.zeros(size, size), voxel = voxelStiffness(0.3), f = Matrix.zeros(size, 1);
  solid.voxels.forEach((v, n) => {
    const entry = (i: number) => 3 * (nodeAt(grid, ...voxelPlace(grid, v)) + steps[i / 3 | 0]) + i % 3;
    voxel.apply((i, j) =>
      stiffness.set(entry(i), entry(j), stiffness.get(entry(i), entry(j)) + solid.densities[n] * voxel.get(i, j))
    );
  });
  for (const [at, force] of model.forces) f.set(at, 0, force);
  const free = [...Array(size).keys()].filter((i) => stiffness.get(i, i) > 0 && !model.supported.includes(i));
  const load = f.selection(free, [0]), expected = solve(stiffness.selection(free, free), load).dot(load) / 2;
  const { compliance, sensitivities } = new Elasticity(model, 1e-16).solve(solid)!;
  assertNear(compliance, expected, 1e-8);
  // Compliance is homogeneous of degree −1 in the densities.
  assertNear(sensitivities.reduce((sum, x, n) => sum + x * solid.densities[n], 0), -expected, 1e-6);
});

Deno.test("there is no equilibrium if the load is in the air or cut off, or the supports let it slide or turn", () => {
  const grid: Vec3 = [12, 4, 4], down: Vec3 = [0, -1, 0], clamped = new Elasticity(beam(grid, down));
  assert.equal(clamped.solve(material(grid, ([i]) => +(i < 11))), undefined);
  assert.equal(clamped.solve(material(grid, ([i]) => +(i !== 6))), undefined);
  for (const support of [{ max: [0, 4, 4] as Vec3, axes: "x" }, { max: [0, 0, 4] as Vec3 }]) {
    const model = beam(grid, down, { supports: [{ min: [0, 0, 0], ...support }] });
    assert.equal(new Elasticity(model).solve(material(grid)), undefined);
  }
});
