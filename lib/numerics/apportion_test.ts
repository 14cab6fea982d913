import assert from "node:assert/strict";
import * as fc from "fast-check";
import { apportion } from "./apportion.ts";

Deno.test("shares follow the weights, but for those held at their least", () => {
  assert.deepEqual(apportion(10, [1, 1, 3], [0, 0, 0]), [2, 2, 6]);
  assert.deepEqual(apportion(20, [1, 1, 3], [8, 0, 0]), [8, 3, 9]);
});

Deno.test("shares sum to the total, and none is below its least", () => {
  const item = fc.tuple(fc.double({ min: 1e-6, max: 1e6, noNaN: true }), fc.nat(20));
  fc.assert(
    fc.property(fc.array(item, { minLength: 1, maxLength: 30 }), fc.nat(500), (items, spare) => {
      const least = items.map(([, n]) => n), total = least.reduce((a, b) => a + b, spare);
      const shares = apportion(total, items.map(([weight]) => weight), least);
      assert.equal(shares.reduce((a, b) => a + b), total);
      assert.ok(shares.every((share, i) => Number.isInteger(share) && share >= least[i]));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
