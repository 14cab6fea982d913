/** A made shape for each way in which real files are hard: thin, long, slivered, hidden, or passing through themselves. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { seededRandom } from "../base/random.ts";
import { measure } from "../diagram/metrics.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { topologyOf } from "../diagram/topology.ts";
import { circle, sweep } from "../examples/sweep.ts";
import { Complex } from "../geometry/complex.ts";
import { joinMeshes } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { ball, box, mapped, tossed } from "../geometry/test_shapes.ts";
import { unionOf } from "../geometry/union/manifold.ts";
import { crossingTriangles } from "../repair/self_intersections.ts";
import { buildDiagram, runPipeline } from "./build.ts";
import { MOST_TRIANGLES } from "./primitives.ts";
import { fitPrimitives } from "./stages.ts";
import { checkedBuild } from "./test_checks.ts";

const ring = (z, radius, count) => circle([0, 0, z], [0, 0, 1], [1, 0, 0], radius, count);
const rod = (radius, length, count = 12) =>
  sweep([-length / 2, length / 2].map((z) => ring(z, radius, count)), [[0, 0, -length / 2], [0, 0, length / 2]]);
const moved = (mesh, by) => mapped(mesh, (p) => p.map((x, k) => x + by[k]));
const point = (...p) => ({
  positions: Float64Array.from(p),
  radii: new Float64Array(1),
  edges: new Uint32Array(),
  faces: new Uint32Array(),
});

Deno.test("a plate a thousand times as wide as it is thick is one sheet", async () => {
  const { e, d, hausdorff } = await checkedBuild(box(100, 60, 0.1));
  assert.ok(e === 0 && d <= 12 && hausdorff < 0.02, `${e} ${d} ${hausdorff}`);
});

Deno.test("a long wire keeps its tips, and its slivers do not multiply", async () => {
  const { d, c, hausdorff } = await checkedBuild(rod(1, 2000, 64));
  assert.ok(d === 3 && c < 5000 && hausdorff < 0.005, `${d} ${c} ${hausdorff}`);
});

Deno.test("a thin pipe is a sheet with one loop", async () => {
  const pipe = sweep([ring(0, 10, 32), ring(30, 10, 32), ring(30, 9.5, 32), ring(0, 9.5, 32)]);
  const { e, d, hausdorff } = await checkedBuild(pipe);
  assert.ok(e === 0 && d < 130 && hausdorff < 0.1, `${e} ${d} ${hausdorff}`);
});

Deno.test("a thin hollow box is one closed sheet", async () => {
  const { v, e, f } = await checkedBuild(
    joinMeshes([box(10, 10, 10), mapped(box(9.6, 9.6, 9.6), ([x, y, z]) => [-x, y, z])]),
  );
  assert.ok(e === 0 && f === 2 * v - 4 && v <= 12, `${v} ${e} ${f}`);
});

Deno.test("a hair on a thick body gets its branch", async () => {
  const { skeleton, hausdorff } = await checkedBuild(
    await unionOf([ball(2), moved(rod(0.003, 1.5, 6), [0.5, 0.1, 1])]),
  );
  assert.ok(hausdorff < 0.05 && skeleton.positions.some((z, i) => i % 3 === 2 && z > 1.7), `${hausdorff}`);
});

Deno.test("more parts than any fixed count of spheres each get a vertex", async () => {
  const grains = Array.from(
    { length: 160 },
    (_, k) => moved(box(), [k % 6 * 2, (k / 6 | 0) % 6 * 2, (k / 36 | 0) * 2]),
  );
  assert.equal((await checkedBuild(joinMeshes(grains))).d, 160);
});

Deno.test("what an element sees beyond the growth limit is covered, unless the paper's behaviour is asked for", async () => {
  const mesh = box(12, 1, 1),
    error = async (options) =>
      measure(
        mesh,
        await reconstruct(await fitPrimitives(mesh, point(0, 0, 0), { threads: 1, ...options })),
      ).hausdorff;
  assert.ok(await error({}) < 1e-9);
  assert.ok(await error({ closeGaps: false }) > 30);
});

/** A ball with a stub that leaves it sideways, so that its centre cannot see the stub's end. */
const stubbed = await unionOf([
  ball(2),
  moved(box(0.5, 0.3, 0.3), [0.1, 0.02, 1.07]),
  moved(box(0.3, 0.28, 0.2), [0.4, 0.02, 1.1]),
]);

Deno.test("a patch that no element sees gets a branch, and the union is the one that the diagram gives", async () => {
  const [diagram, union] = await runPipeline(stubbed, { threads: 1 });
  assert.ok(measure(stubbed, union).hausdorff < 0.4);
  assert.deepEqual(await reconstruct(diagram), union);
  const { skeleton, report } = await buildDiagram(stubbed, { threads: 1, budget: 1 });
  assert.equal(skeleton.radii.length, 1);
  assert.match(
    report.warnings.join(),
    /Hausdorff distance is [\d.]+%.* gap is at \(0\.\d+, [^,]+, (0\.[4-9]|1\.)\d*\): raise the budget/,
  );
});

Deno.test("a surface that passes through itself keeps its own topology", async () => {
  // A ring left open, whose two pointed ends run into each other.
  const at = (angle) => [Math.cos(angle), Math.sin(angle), angle / 200];
  const rings = Array.from({ length: 25 }, (_, k) => 0.12 + k * 0.252)
    .map((angle) => circle(at(angle), [-Math.sin(angle), Math.cos(angle), 0], [0, 0, 1], 0.25, 10));
  const mesh = sweep(rings, [at(-0.1), at(2 * Math.PI + 0.1)]), [, union] = await runPipeline(mesh, { threads: 1 });
  assert.ok(crossingTriangles(mesh, buildBvh(mesh)).length > 0);
  assert.deepEqual(topologyOf(union), topologyOf(mesh));
});

Deno.test("a cavity too small for any ray to meet is not swallowed", async () => {
  const speck = (at) => mapped(box(0.01, 0.01, 0.01), ([x, y, z]) => [at[0] - x, at[1] + y, at[2] + z]);
  const mesh = joinMeshes([ball(3), speck([0.6, 0.1, 0.2]), speck([-0.3, 0.5, -0.4])]);
  const [, union] = await runPipeline(mesh, { threads: 1 });
  assert.deepEqual(topologyOf(union), { components: 3, genus: 0 });
  assert.ok(measure(mesh, union).hausdorff < 0.4);
});

Deno.test("a mesh beyond the limit is refused at once", () =>
  assert.rejects(buildDiagram({ ...box(), triangles: new Uint32Array(3 * MOST_TRIANGLES + 3) }), {
    name: "ShapeError",
    message: /2,000,001 triangles, and a build takes at most 2,000,000/,
  }));

Deno.test("random unions of boxes, tubes and plates keep every promise", () =>
  fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: 2, max: 4 }), async (seed, count) => {
      const random = seededRandom(seed), between = (low, high) => low + (high - low) * random();
      const kinds = [
        () => box(between(0.3, 0.8), between(0.3, 0.8), between(0.3, 0.8)),
        () => rod(between(0.02, 0.15), between(1, 2)),
        () => box(between(0.6, 1.2), between(0.6, 1.2), between(0.02, 0.06)),
      ];
      const parts = Array.from({ length: count }, () => tossed(kinds[Math.floor(3 * random())](), random, 0.6));
      const { skeleton, d, hausdorff } = await checkedBuild(await unionOf(parts));
      assert.ok(hausdorff < 1 && d === Complex.of(skeleton).elements().length);
    }),
    { seed: 1, numRuns: 6, endOnFailure: true },
  ));

Deno.test("a bore drawn with slivers as long as its part is carried whole", async () => {
  const outer = (z) => ring(z, 1, 160).map(([x, y]) => [6 * x, 1.5 * y, z]);
  const { hausdorff, report } = await checkedBuild(sweep([outer(0), outer(30), ring(30, 0.7, 160), ring(0, 0.7, 160)]));
  assert.ok(hausdorff < 0.5 && report.coverage > 0.99, `${hausdorff} ${report.coverage}`);
});
