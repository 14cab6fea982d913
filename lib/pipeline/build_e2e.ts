import assert from "node:assert/strict";
import { mapped, torus } from "../geometry/test_shapes.ts";
import { exampleMesh } from "../io/example.ts";
import { buildDiagram } from "./build.ts";
import { checkedBuild } from "./test_checks.ts";

const bunny = await exampleMesh();
const standard = await checkedBuild(bunny);

Deno.test("without refinement the skeleton is the same but for branches to gaps, and the error larger", async () => {
  const fitted = await checkedBuild(bunny, { refine: false });
  assert.deepEqual(fitted.skeleton, (await buildDiagram(bunny, { closeGaps: false })).skeleton);
  assert.deepEqual(fitted.skeleton.positions, standard.skeleton.positions.slice(0, fitted.skeleton.positions.length));
  assert.ok(fitted.eps > 10 * standard.eps && fitted.eps < 0.5);
});

Deno.test("a budget is kept, and buys accuracy", async () => {
  const one = await checkedBuild(bunny, { budget: 1 }), seven = await checkedBuild(bunny, { budget: 7 });
  assert.deepEqual([one.d, seven.d <= 7 && seven.d >= 5], [1, true]);
  assert.ok(one.eps > seven.eps && seven.eps > standard.eps);
});

Deno.test("a tolerance is met with fewer elements", async () => {
  const loose = await checkedBuild(bunny, { tolerance: 0.2 });
  assert.ok(Math.max(loose.eps, loose.areaEps1, loose.areaEps2) <= 0.2 && loose.d < standard.d);
});

Deno.test("the paper's search covers a bent tube, the same way on any threads", async () => {
  const bent = mapped(torus(0.25), ([x, y, z]) => [x, 0.8 * y, z + 0.3 * x * x]), options = { search: "nelder-mead" };
  const built = await checkedBuild(bent, options);
  assert.ok(built.v >= 10 && built.eps < 0.01 && built.report.history.length > 30);
  assert.deepEqual((await buildDiagram(bent, { ...options, threads: 2 })).skeleton, built.skeleton);
});
