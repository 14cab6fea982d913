import assert from "node:assert/strict";
import { seededRandom } from "../base/random.ts";
import { simplices } from "../geometry/medial_mesh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { sampleSurface } from "../geometry/sampling.ts";
import { solidOf } from "../geometry/solid.ts";
import { torus } from "../geometry/test_shapes.ts";
import { distanceAt, lerp, pointAt } from "../geometry/vector.ts";
import { bearingOf, elementAt } from "../primitives/element.ts";
import { buildDiagram } from "./build.ts";
import { fitPrimitives } from "./stages.ts";

const mesh = torus(0.3, 32, 10), plain = await buildDiagram(mesh, { threads: 1 });
const squaredEdges = ({ positions, edges }) =>
  simplices(edges, 2).reduce((sum, [a, b]) => sum + distanceAt(positions, a, b) ** 2, 0);

Deno.test("a price on long edges shortens them, and a term of zero changes nothing", async () => {
  const { skeleton } = await buildDiagram(mesh, { threads: 1, energyTerm: (s) => 0.01 * squaredEdges(s) });
  assert.ok(squaredEdges(skeleton) < 0.6 * squaredEdges(plain.skeleton));
  assert.deepEqual((await buildDiagram(mesh, { threads: 2, energyTerm: () => 0 })).skeleton, plain.skeleton);
});

Deno.test("both searches add the term to their energy, and report each step with its skeleton", async () => {
  for (const search of ["greedy", "nelder-mead"]) {
    const steps = [], options = { search, threads: 1, refine: false, energyTerm: () => 100 };
    const { report, skeleton } = await buildDiagram(mesh, { ...options, onStep: (step) => steps.push(step) });
    assert.deepEqual(steps.map(({ skeleton: _, sites: __, ...step }) => step), report.history);
    assert.ok(steps.every(({ energy }) => Math.abs(energy - 100) < 2));
    assert.ok(steps.some((step) => `${step.skeleton.positions}` === `${skeleton.positions}`));
    assert.equal(steps[0].sites, search === "greedy" ? undefined : 10);
    await assert.rejects(buildDiagram(mesh, { ...options, energyTerm: () => NaN }), /finite number, not NaN/);
  }
  await assert.rejects(buildDiagram(mesh, { onStep: 1 }), /onStep must be a function/);
});

Deno.test("only without containment do primitives leave the shape", async () => {
  const { bvh } = solidOf(mesh);
  const outside = ({ skeleton, primitives }) =>
    primitives.flatMap((primitive) => {
      const { positions } = sampleSurface(primitive, 500, seededRandom(1));
      return Array.from({ length: 500 }, (_, i) => pointAt(positions, i)).filter((p) =>
        windingNumber(bvh, lerp(p, bearingOf(elementAt(skeleton, primitive.element), p).foot, 1e-6)) <= 0
      );
    }).length;
  assert.equal(outside(plain), 0);
  assert.ok(outside(await fitPrimitives(mesh, plain.skeleton, { containment: false, threads: 1 })) > 10);
});
