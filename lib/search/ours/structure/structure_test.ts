import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkpointFor } from "../../../base/progress.ts";
import { seededRandom } from "../../../base/random.ts";
import { tubes } from "../../../examples/tubes.ts";
import { Complex } from "../../../geometry/complex.ts";
import { homology } from "../../../geometry/homology.ts";
import { closestOnSimplex, newFoot } from "../../../geometry/queries/closest_point.ts";
import { solidOf, staysInside } from "../../../geometry/solid.ts";
import { box, mapped, torus, tossed } from "../../../geometry/test_shapes.ts";
import { unionOf } from "../../../geometry/union/manifold.ts";
import { distance, pointAt } from "../../../geometry/vector.ts";
import { computeMedialAxis } from "../../../medial/medial_axis.ts";
import { structureOf } from "./erosion.ts";
import { guidesOf } from "./guides.ts";
import { Outline } from "./outline.ts";
import { structureSearch } from "./structure.ts";

const checkpoint = checkpointFor("search"), weights = { coverage: 1, centrality: 0.04, count: 1.5e-4 };

async function searched(mesh, options = {}, seed = 1) {
  const solid = solidOf(mesh), axis = await computeMedialAxis(solid, seed, checkpoint);
  const skeleton = await structureSearch(solid, axis, { weights, onRound() {}, ...options }, checkpoint);
  const complex = Complex.of(skeleton),
    withDegree = (test) =>
      complex.vertices().filter((v) => test(complex.neighbours(v).length)).map((v) => pointAt(skeleton.positions, v));
  assert.deepEqual(homology(skeleton).betti, solid.betti);
  return {
    d: complex.elements().length,
    f: skeleton.faces.length / 3,
    tips: withDegree((n) => n === 1),
    forks: withDegree((n) => n > 2),
  };
}

Deno.test("limbs join the trunk where they really do, with no face", async () => {
  const limbs = [-1, 1].flatMap((
    s,
  ) => [[[0, 2, 0, 0.25], [2.5 * s, 2.3, 0, 0.25]], [[0, -1, 0, 0.3], [s, -4, 0, 0.3]]]);
  const { f, tips, forks } = await searched(await tubes("figure", [[[0, -1, 0, 0.6], [0, 2, 0, 0.6]], ...limbs], 0.12));
  assert.deepEqual([f, tips.length], [0, 4]);
  assert.ok(forks.every((p) => Math.min(distance(p, [0, 2, 0]), distance(p, [0, -1.2, 0])) < 0.6), `${forks}`);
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

Deno.test("every move changes the energy by what it reckons, and keeps the topology and the solid", async () => {
  const paddle = await unionOf([torus(0.2, 24, 8), mapped(box(1.4, 1, 0.2), ([x, y, z]) => [x + 1.6, y, z + 0.01])]);
  const solid = solidOf(paddle), axis = await computeMedialAxis(solid, 1, checkpoint), slack = 0.02, foot = newFoot();
  const kinds = new Set();
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = seededRandom(seed), pick = (list) => list[Math.floor(random() * list.length)];
      const complex = new Complex(structureOf(solid, axis, slack)), guides = guidesOf(axis, complex, slack);
      const outline = new Outline(solid, axis, complex, guides, slack);
      for (let step = 0; step < 400; step++) {
        const edge = pick(complex.simplices().filter(({ length }) => length === 2));
        const kind = pick(["ends", "fitted", "walls", "shift", "flip"]);
        const moves = kind === "flip"
          ? [outline.flip(edge)]
          : kind === "shift"
          ? outline.gatherings([edge[0]], 0, "fitted")
          : outline.gatherings(edge, 1, kind);
        const move = moves.find((move) => move?.isSound());
        if (!move) continue;
        const [misfit, elements] = [outline.misfit, complex.elements().length];
        outline.make(move);
        kinds.add(kind);
        assert.ok(Math.abs(outline.misfit - misfit - move.misfit) < 1e-12);
        assert.equal(complex.elements().length - elements, move.elements);
      }
      assert.deepEqual(homology(outline.toMesh()).betti, solid.betti);
      assert.ok(
        complex.simplices().every((s) => s.length === 1 || staysInside(solid, s.map((v) => outline.points[v]))),
      );
      // Measured afresh, with each guide at its nearest element, the misfit is at most what the moves have summed.
      const all = complex.elements().map((s) => Float64Array.from(s.flatMap((v) => outline.points[v])));
      const afresh = guides.weights.reduce(
        (sum, weight, guide) =>
          sum +
          weight * Math.min(...all.map((corners) =>
                weight && closestOnSimplex(corners, ...pointAt(guides.positions, guide), foot)
              )) ** 2,
        0,
      );
      assert.ok(afresh > 0 && afresh <= outline.misfit * (1 + 1e-9));
    }),
    { seed: 1, numRuns: 2 },
  );
  assert.equal(kinds.size, 5);
});
