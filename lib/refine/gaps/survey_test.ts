import assert from "node:assert/strict";
import { checkpointFor } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { tidied } from "../../diagram/reconstruct.ts";
import { bettiOfShells, shells, surfaceArea } from "../../geometry/mesh.ts";
import { clearance, solidOf } from "../../geometry/solid.ts";
import { ball, mapped } from "../../geometry/test_shapes.ts";
import { unionBoundary } from "../../geometry/union/boundary.ts";
import { Burial } from "../../geometry/union/burial.ts";
import { refinePrimitive } from "../refine.ts";
import { Shares } from "../share_out.ts";
import { Sight } from "../sight.ts";
import { Cures } from "./cures.ts";
import { faultsOf, gapsOf } from "./gaps.ts";
import { mend } from "./mend.ts";
import { Survey } from "./survey.ts";

const checkpoint = checkpointFor("reconstruct");

/** Spheres round the rim of a lens, which hardly grow: they leave its middle hollow, or pierced if it is not carried. */
async function rimmedLens(isPierced) {
  const solid = solidOf(mapped(ball(3), ([x, y, z]) => [x, y, 0.45 * z])), shares = new Shares(solid, new Map(), 3.5);
  const sights = [0, 1, 2, 3, 4].map((k) => {
    const p = [0.6 * Math.cos(1.26 * k), 0.6 * Math.sin(1.26 * k), 0.01 * k];
    return new Sight(solid, { corners: Float64Array.from(p), radii: Float64Array.of(clearance(solid, p)) });
  });
  for (const sight of sights) shares.addElement(sight);
  const patches = await shares.settle(checkpoint), numbers = shares.target.numbers();
  const target = solidOf(shares.target.toMesh()), fit = { w: 10, growthSteps: 2, directions: 100 };
  const isKept = (t) => !isPierced || shares.target.corners(t).every(([x, y]) => Math.hypot(x, y) > 0.15);
  const primitives = sights.map(({ element }, e) =>
    refinePrimitive(target, element, Uint32Array.from(patches.get(e).filter(isKept), (t) => numbers.indexOf(t)), fit)
  );
  return { target, sights, survey: await Survey.of(target, primitives, new Burial(), checkpoint) };
}

/** Checks a survey against the union of its primitives, made from nothing. Returns that one's Betti numbers. */
async function checked(survey) {
  const ours = await survey.snapshot()(checkpoint),
    whole = await unionBoundary(survey.primitives.map(({ mesh }) => mesh), checkpoint);
  const [parts, handles, cavities] = bettiOfShells(shells(tidied(whole)));
  const total = (key) => survey.gaps.reduce((sum, { pocket }) => sum + pocket[key], 0);
  const lids = survey.gaps.flatMap(({ lid }) => lid), floors = survey.gaps.flatMap(({ floor }) => floor);
  const areaOf = (facets) => facets.reduce((sum, { area }) => sum + area, 0);
  assert.ok(Math.abs(surfaceArea(survey.solid.mesh) - areaOf(lids) + areaOf(floors) - surfaceArea(whole)) < 1e-10);
  assert.deepEqual(ours, whole);
  assert.deepEqual([1 + total("shells"), total("handles")], [parts + cavities, handles]);
  return [parts, handles, cavities];
}

Deno.test("a void and a tunnel are found, and mended", async () => {
  for (const isPierced of [false, true]) {
    const { sights, survey } = await rimmedLens(isPierced);
    const [, handles, cavities] = await checked(survey);
    assert.ok((isPierced ? handles : cavities) > 0);
    await mend(survey, sights, { work: 300_000, depth: 0 }, seededRandom(1), checkpoint);
    assert.deepEqual(await checked(survey), [1, 0, 0]);
    assert.equal(faultsOf(survey.gaps.map(({ pocket }) => pocket)), 0);
  }
});

Deno.test("after any cure, good or bad, the survey is still the true union", async () => {
  const { target, sights, survey } = await rimmedLens(true), random = seededRandom(2), kinds = new Set();
  const cures = new Cures(target, sights, survey.primitives, random);
  for (let step = 0; step < 24; step++) {
    const gap = survey.gaps.reduce((a, b) => a.floor.length >= b.floor.length ? a : b);
    const changes = cures.propose(gap, 20), outcome = survey.foresee(changes);
    if (!outcome) continue;
    survey.accept(outcome, gapsOf(target, outcome.after));
    for (const { onlyGrows, dropped } of changes) {
      kinds.add(onlyGrows ? "fill" : dropped.length > 0 ? "let go" : "draw in");
    }
    await checked(survey);
  }
  assert.equal(kinds.size, 3);
});
