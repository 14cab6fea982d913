import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkpointFor } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { bettiOfShells, shells, twinHalfedges, volumeOf } from "../mesh.ts";
import { ball, box, mapped, tossed, triangleKeys } from "../test_shapes.ts";
import { unionBoundary } from "./boundary.ts";
import { unionOf } from "./manifold.ts";

const checkpoint = checkpointFor("reconstruct");

Deno.test("the union of random boxes and balls is the general boolean's", async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 14 }), async (seed, count) => {
      const random = seededRandom(seed);
      const part = () => random() < 0.3 ? mapped(ball(1), (p) => p.map((x) => x / 3)) : box(2, random(), 0.2);
      const meshes = Array.from({ length: count }, () => tossed(part(), random, 1));
      const ours = await unionBoundary(meshes, checkpoint), theirs = await unionOf(meshes);
      assert.ok(!twinHalfedges(ours.triangles, ours.positions.length / 3).includes(-1));
      assert.ok(Math.abs(volumeOf(ours) - volumeOf(theirs)) < 1e-9);
      assert.deepEqual(bettiOfShells(shells(ours)), bettiOfShells(shells(theirs)));
      bettiOfShells(shells(ours)).forEach((count, k) => count > +(k === 0) && seen.add(k));
    }),
    { seed: 1, numRuns: 60 },
  );
  assert.equal(seen.size, 3, "some have several parts, some handles and some voids");
});

/** The unit ball, shrunk on one side. */
const lopsided = (side) => mapped(ball(2), (p) => side * p[0] > 0.4 ? p.map((x) => x * (0.6 + side / 17)) : p);

Deno.test("shared triangles count once, and come through as they are", async () => {
  const union = await unionBoundary([lopsided(1), lopsided(-1)], checkpoint);
  assert.deepEqual(triangleKeys(union), triangleKeys(ball(2)));
});

Deno.test("faces that overlap in one plane are declined, not guessed at", async () => {
  const beside = mapped(box(), ([x, y, z]) => [x + 0.3, y + 0.2, z]);
  assert.equal(await unionBoundary([box(), beside], checkpoint), undefined);
});
