import assert from "node:assert/strict";
import { seededRandom } from "../../base/random.ts";
import { solidOf } from "../../geometry/solid.ts";
import { capsule } from "../../geometry/test_shapes.ts";
import { MedialDomain } from "../../skeleton/medial_domain.ts";
import { Coverage } from "../coverage.ts";
import { GapError, uncoveredSamples } from "../gap_error.ts";
import { coverageSamples } from "../samples.ts";
import { farthestSites } from "./new_sites.ts";
import { UnionCover } from "./union_cover.ts";
import * as fc from "fast-check";
import { Complex } from "../../geometry/complex.ts";
import { paperEnergy } from "./paper_energy.ts";

// A capsule of size 22, whose axis has a vertex at each whole x from −10 to 10.
const solid = solidOf(capsule(20)), samples = coverageSamples(solid, 4000, seededRandom(1));
const domain = new MedialDomain(solid, {
  positions: new Float64Array(63).map((_, i) => i % 3 ? 0 : i / 3 - 10),
  radii: new Float64Array(21).fill(0.98),
  edges: new Uint32Array(40).map((_, i) => i + 1 >> 1),
  faces: new Uint32Array(),
});
const coverage = new Coverage(domain, samples, { w: 10, growthSteps: 25, directions: 200 });
const NO_WEIGHTS = { coverage: 0, centrality: 0, count: 0 };
/** Of points beside the axis, at these x. */
const energyOf = (xs, weights) =>
  paperEnergy(coverage, { ...NO_WEIGHTS, ...weights })(xs.map((x) => [x, 0.3, -2])).energy;

Deno.test("coverage is the share of the area that primitives meet", () => {
  assert.equal(energyOf([-10, 10], { coverage: 1 }), -1);
  // One sphere in the middle reaches between 2 and 3.4 radii each way, of 11.
  const middle = -energyOf([0], { coverage: 1 });
  assert.ok(middle > 2 / 11 && middle < 3.4 / 11);
});

Deno.test("centrality is the squared distance to the cell's centroid, in the unit cube", () => {
  for (const x of [0, 4, 4.001, 4.37, -7.5]) {
    assert.ok(Math.abs(energyOf([x], { centrality: 2 }) - 2 * (x / 22) ** 2) < 1e-12, `at ${x}`);
  }
});

Deno.test("coverage has no plateau between two vertices of the axis", () => {
  const [a, b, c] = [0.1, 0.25, 0.4].map((x) => energyOf([-10, x], { coverage: 1 }));
  assert.ok(a > b && b > c);
});

Deno.test("count is the difference between the sites given and the vertices got", () => {
  const counts = [[3, 9], [3.1, 3.2, 9], [3, 3, 9], [3.2, 3.2, 9]].map((xs) => energyOf(xs, { count: 1 }));
  assert.deepEqual(counts, [0, 0, 1, 1]);
});

Deno.test("asking only about open samples leaves the same ones uncovered as fitting every primitive", () => {
  const cover = new UnionCover(coverage), simplex = fc.uniqueArray(fc.nat(20), { minLength: 1, maxLength: 2 });
  fc.assert(
    fc.property(fc.array(simplex, { minLength: 1, maxLength: 3 }), (list) => {
      const elements = new Complex(list.map((s) => s.toSorted((a, b) => a - b))).elements();
      const lazily = cover.uncovered(elements.map((s) => coverage.element(s)));
      assert.deepEqual(lazily, uncoveredSamples(coverage.counts(elements)));
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("farthest sites start at the ends, then halve the gaps", () => {
  const xs = farthestSites(domain, 5, seededRandom(1)).map(([x]) => x);
  assert.deepEqual(xs.sort((a, b) => a - b), [-10, -5, 0, 5, 10]);
});

Deno.test("one wide hole costs more than as many scattered samples", () => {
  const all = [...samples.areas.keys()],
    hole = all.filter((i) => samples.positions[3 * i] > 8),
    gapError = new GapError(samples, 22);
  const scattered = all.filter((i) => i % 3 === 0).slice(0, hole.length);
  assert.equal(gapError.of([]), 0);
  assert.ok(gapError.of(hole) > 10 * gapError.of(scattered));
});
