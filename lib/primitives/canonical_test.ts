import assert from "node:assert/strict";
import * as fc from "fast-check";
import { seededRandom } from "../base/random.ts";
import { assertPrimitive } from "../refine/test_checks.ts";
import { canonicalLayout, LEAST_DIRECTIONS } from "./canonical.ts";
import { surfaceOf } from "./fit.ts";
import { layOut } from "./layout.ts";
import { elementOf } from "./test_elements.ts";

const between = (min, max) => fc.double({ min, max, noNaN: true });

function check(corners, count, radius, seed) {
  const element = elementOf(...corners.map((p) => [...p, radius])), random = seededRandom(seed);
  const template = layOut(element, canonicalLayout(element, count));
  assert.equal(template.feet.length, 3 * count);
  assertPrimitive(element, surfaceOf(template, new Float64Array(count).map(() => radius * (0.5 + 2 * random()))));
}

Deno.test("a canonical mesh has exactly its count, and one radius per direction whatever the radii", () => {
  const numbers = [between(0.05, 10), between(-3, 3), between(0.05, 3), between(0.02, 3)];
  fc.assert(
    fc.property(fc.nat(2), fc.nat(700), fc.nat(), ...numbers, (kind, more, seed, length, x, y, radius) => {
      check([[0, 0, 0], [length, 0, 0], [x, y, 0.1]].slice(0, kind + 1), LEAST_DIRECTIONS[kind] + more, radius, seed);
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("so has each of the smallest", () => {
  LEAST_DIRECTIONS.forEach((least, kind) => {
    for (let count = least; count < 50; count++) {
      check([[0, 0, 0], [3, 1, 0], [1, 2, 1]].slice(0, kind + 1), count, 0.4, count);
    }
  });
});

Deno.test("a long cone spends its directions along its edge, and a short one round it", () => {
  const rows = (length) => {
    const { quarter, rings } = canonicalLayout(elementOf([0, 0, 0, 1], [length, 0, 0, 1]), 198);
    return rings.length - 2 * quarter;
  };
  assert.ok(rows(0.5) === 2 && rows(30) > 12);
});
