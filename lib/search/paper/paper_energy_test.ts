import assert from "node:assert/strict";
import { seededRandom } from "../../base/random.ts";
import { solidOf } from "../../geometry/solid.ts";
import { capsule } from "../../geometry/test_shapes.ts";
import { MedialDomain } from "../../skeleton/medial_domain.ts";
import { Coverage } from "../coverage.ts";
import { GapError } from "../gap_error.ts";
import { coverageSamples } from "../samples.ts";
import { farthestSites } from "./nelder_mead.ts";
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
const energyOf = async (sites, weights) =>
  (await paperEnergy(coverage, (s) => Promise.resolve(coverage.of(s)), {
    coverage: 0,
    centrality: 0,
    count: 0,
    ...weights,
  })(sites)).energy;

Deno.test("coverage is the share of the area that primitives meet", async () => {
  assert.equal(await energyOf([0, 20], { coverage: 1 }), -1);
  // One sphere in the middle reaches between 2 and 3.4 radii each way, of 11.
  const middle = -await energyOf([10], { coverage: 1 });
  assert.ok(middle > 2 / 11 && middle < 3.4 / 11);
});

Deno.test("centrality is the squared distance to the cell's centroid, in the unit cube", async () => {
  assert.ok(await energyOf([10], { centrality: 1 }) < 1e-20);
  assert.ok(Math.abs(await energyOf([14], { centrality: 2 }) - 2 * (4 / 22) ** 2) < 1e-12);
});

Deno.test("count is the difference between the sites given and the vertices got", async () => {
  assert.deepEqual([await energyOf([3, 9], { count: 1 }), await energyOf([3, 3, 9], { count: 1 })], [0, 1]);
});

Deno.test("farthest sites start at the ends, then halve the gaps", () => {
  assert.deepEqual(farthestSites(domain, 5, seededRandom(1)).sort((a, b) => a - b), [0, 5, 10, 15, 20]);
});

Deno.test("one wide hole costs more than as many scattered samples", () => {
  const all = [...samples.areas.keys()],
    hole = all.filter((i) => samples.positions[3 * i] > 8),
    gapError = new GapError(samples, 22);
  const scattered = all.filter((i) => i % 3 === 0).slice(0, hole.length);
  assert.equal(gapError.of([]), 0);
  assert.ok(gapError.of(hole) > 10 * gapError.of(scattered));
});
