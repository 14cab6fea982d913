import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkpointFor } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { skeletonErrors } from "../../diagram/skeleton_errors.ts";
import { circle, sweep } from "../../examples/sweep.ts";
import { tubes } from "../../examples/tubes.ts";
import { Complex } from "../../geometry/complex.ts";
import { homology } from "../../geometry/homology.ts";
import { joinMeshes } from "../../geometry/mesh.ts";
import { clearance, solidOf, staysInside } from "../../geometry/solid.ts";
import { box, mapped, torus, tossed } from "../../geometry/test_shapes.ts";
import { unionOf } from "../../geometry/union/manifold.ts";
import { distance, pointAt } from "../../geometry/vector.ts";
import { computeMedialAxis } from "../../medial/medial_axis.ts";
import { searchSkeleton } from "./search.ts";

const checkpoint = checkpointFor("search"), weights = { coverage: 1, centrality: 0.04, count: 1.5e-4 };
const GREEDY = { structured: false, weights: { ...weights, centrality: 0 } };

/** Searches, and checks what holds of every round. */
async function searched(mesh, options = {}, seed = 1) {
  const solid = solidOf(mesh), axis = await computeMedialAxis(solid, seed, checkpoint), rounds = [];
  const onRound = (skeleton, energy) => rounds.push({ skeleton, energy });
  const skeleton = await searchSkeleton(
    solid,
    axis,
    { structured: true, seed, weights, onRound, ...options },
    checkpoint,
  );
  for (const { skeleton } of rounds) {
    const point = (v) => pointAt(skeleton.positions, v);
    assert.deepEqual(homology(skeleton).betti, solid.betti);
    assert.ok(Complex.of(skeleton).simplices().every((s) => s.length === 1 || staysInside(solid, s.map(point))));
    assert.ok(skeleton.radii.every((radius, v) => radius === clearance(solid, point(v))));
  }
  const complex = Complex.of(skeleton);
  const withDegree = (test) =>
    complex.vertices().filter((v) => test(complex.neighbours(v).length)).map((v) => pointAt(skeleton.positions, v));
  return {
    ...skeletonErrors(mesh, skeleton),
    skeleton,
    rounds,
    d: complex.elements().length,
    f: skeleton.faces.length / 3,
    tips: withDegree((n) => n === 1),
    forks: withDegree((n) => n > 2),
  };
}

/** A tube along z from −20 to 20. */
const vessel = (radiusAt) =>
  sweep(
    Array.from({ length: 81 }, (_, k) => circle([0, 0, k / 2 - 20], [0, 0, 1], [1, 0, 0], radiusAt(k / 2 - 20), 24)),
    [[0, 0, -20], [0, 0, 20]],
  );
const hasBall = ({ positions, radii }, centre, radius) =>
  radii.some((r, v) => distance(pointAt(positions, v), centre) < radius && Math.abs(r / radius - 1) < 0.15);

Deno.test("a narrowing and a bulge each get a vertex of their own radius", async () => {
  for (const radius of [0.6, 5]) {
    const { skeleton, tips, f } = await searched(vessel((z) => 2 + (radius - 2) * Math.exp(-z * z / 16)));
    assert.ok(hasBall(skeleton, [0, 0, 0], radius), `${skeleton.radii}`);
    assert.deepEqual([tips.length, f], [2, 0]);
  }
});

Deno.test("a head between two ears is in the skeleton, as are both of two equal lobes", async () => {
  const head = await searched(
    await tubes("head", [[[0, 0, 0, 2], [0, 0.01, 0, 2]], [[-3, 0, 0, 0.3], [3, 0, 0, 0.3]]], 0.12),
  );
  assert.ok(head.tips.length === 2 && head.skeletonVolume > 0.95);
  const lobes = await searched(await tubes("lobes", [-0.7, 0.7].map((x) => [[x, 0, 0, 1], [x, 0.01, 0, 1]]), 0.08));
  assert.ok([-0.7, 0.7].every((x) => hasBall(lobes.skeleton, [x, 0, 0], 1)) && lobes.skeletonVolume > 0.95);
});

Deno.test("limbs join the trunk where they really do, with no face", async () => {
  const limbs = [-1, 1].flatMap((
    s,
  ) => [[[0, 2, 0, 0.25], [2.5 * s, 2.3, 0, 0.25]], [[0, -1, 0, 0.3], [s, -4, 0, 0.3]]]);
  const { f, tips, forks } = await searched(await tubes("figure", [[[0, -1, 0, 0.6], [0, 2, 0, 0.6]], ...limbs], 0.12));
  assert.deepEqual([f, tips.length], [0, 4]);
  assert.ok(forks.every((p) => Math.min(distance(p, [0, 2, 0]), distance(p, [0, -1.2, 0])) < 0.6), `${forks}`);
});

Deno.test("every tooth of a long, fine comb has its branch", async () => {
  const teeth = Array.from({ length: 30 }, (_, k) => mapped(box(1, 6, 0.98), ([x, y, z]) => [x + 3 * k, y + 3, z]));
  assert.ok((await searched(await unionOf([box(300, 1, 1), ...teeth]))).tips.filter(([, y]) => y > 4).length === 30);
});

Deno.test("a bend gets its vertex", async () => {
  const arm = await tubes("arm", [[[-3, 0, 0, 0.4], [0, 1, 0, 0.4]], [[0, 1, 0, 0.4], [3, 0, 0, 0.4]]], 0.12);
  const { d, skeleton } = await searched(arm);
  assert.ok(d === 5 && hasBall(skeleton, [0, 1, 0], 0.4));
});

Deno.test("a plate is one whole sheet however it is turned, and a curve if curves are asked for", async () => {
  const plate = tossed(box(1, 0.6, 0.1), seededRandom(1)), { d, f } = await searched(plate);
  assert.deepEqual([d, f], [6, 2]);
  assert.equal((await searched(plate, { curves: true })).f, 0);
});

Deno.test("a spike gets a branch, and a bump none", async () => {
  const on = (length) => tubes("stud", [[[-3, 0, 0, 1], [3, 0, 0, 1]], [[0, 0, 0, 0.3], [0, length, 0, 0.3]]], 0.12);
  assert.deepEqual([(await searched(await on(2))).tips.length, (await searched(await on(0.8))).tips.length], [3, 2]);
});

Deno.test("a sac that is wider than its mouth gets a branch", async () => {
  const sac = await tubes("sac", [[[0, 0, -20, 2.5], [0, 0, 20, 2.5]], [[6.5, 0, 0, 5], [6.5, 0.01, 0, 5]]], 0.5);
  assert.equal((await searched(sac)).tips.length, 3);
});

Deno.test("no corner of a coarsely sampled cube passes for a limb", async () => {
  const cubes = Array.from(
    { length: 160 },
    (_, k) => mapped(box(), ([x, y, z]) => [x + k % 6 * 2, y + (k / 6 | 0) % 6 * 2, z + (k / 36 | 0) * 2]),
  );
  for (const seed of [4, 7]) assert.equal((await searched(joinMeshes(cubes), {}, seed)).d, 160);
});

Deno.test("ears and short legs get their branches, whatever the seed", async () => {
  const limbs = [-1, 1].flatMap((
    s,
  ) => [[[0.5 * s, 2.3, 0, 0.3], [0.7 * s, 2.6, 0, 0.3]], [[0, 0, 0, 0.4], [0.9 * s, -1.2, 0, 0.4]]]);
  const bear = await tubes(
    "bear",
    [[[0, 0, 0, 1], [0, 0.2, 0, 1]], [[0, 1.6, 0, 0.8], [0, 1.7, 0, 0.8]], ...limbs],
    0.08,
  );
  for (const seed of [1, 2, 3]) assert.equal((await searched(bear, {}, seed)).tips.length, 4);
});

const paddle = await unionOf([torus(0.2, 24, 8), mapped(box(1.4, 1, 0.2), ([x, y, z]) => [x + 1.6, y, z + 0.01])]);

Deno.test("a budget is all but filled, and more of it buys a closer envelope", async () => {
  const [small, large] = [
    await searched(paddle, { ...GREEDY, budget: 20 }),
    await searched(paddle, { ...GREEDY, budget: 60 }),
  ];
  assert.ok(small.d >= 18 && small.d <= 20 && large.d >= 54 && large.d <= 60, `${small.d} ${large.d}`);
  assert.ok(large.skeletonError < 0.6 * small.skeletonError);
});

Deno.test("the energy that greedy reports is the envelope's error and the price, and at one price it only falls", () =>
  fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const { rounds, skeletonError, d } = await searched(paddle, GREEDY, seed);
      const [before, after] = rounds.slice(-2).map(({ energy }) => energy);
      assert.ok(Math.abs((after - 1.5e-4 * d) / (skeletonError / 500) - 1) < 0.05);
      assert.ok(after <= before + 1.5e-5);
    }),
    { seed: 1, numRuns: 2 },
  ));

Deno.test("from a single vertex, greedy grows into the limbs", async () => {
  const star = await tubes("star", [[3, 0, 0], [0, 3, 0], [-2, -2, 0]].map((p) => [[0, 0, 0, 0.5], [...p, 0.5]]), 0.15);
  const start = {
    positions: new Float64Array(3),
    radii: Float64Array.of(0.5),
    edges: new Uint32Array(),
    faces: new Uint32Array(),
  };
  assert.ok((await searched(star, { ...GREEDY, start })).skeletonVolume > 0.9);
});
