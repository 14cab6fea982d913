import assert from "node:assert/strict";
import * as fc from "fast-check";
import { seededRandom } from "../../base/random.ts";
import { Complex } from "../../geometry/complex.ts";
import { envelopeField } from "../../geometry/envelope_field.ts";
import { Envelope } from "./envelope.ts";
import { Skeleton } from "./skeleton.ts";

Deno.test("the kernel's cost is that of the exact field, before and after each edit, at any scale and place", () =>
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(1e-9, 1, 1e9), fc.integer({ min: 2, max: 300 }), (seed, size, count) => {
      const random = seededRandom(seed), point = () => [0, 1, 2].map(() => size * (1000 + random()));
      const ball = () => [...point(), 0.4 * size * random() ** 2];
      const balls = Array.from({ length: 8 }, ball);
      const positions = Float64Array.from(balls.flatMap((b) => b.slice(0, 3)));
      const complex = new Complex([[0, 1, 2], [1, 2, 3], [2, 3, 4], [4, 5], [5, 6], [7]]);
      const skeleton = new Skeleton(complex.toMesh({ positions, radii: Float64Array.from(balls, (b) => b[3]) }));
      const samples = Array.from({ length: count }, () => (
        { centre: point(), radius: size * random() / 10, linear: random() / size, quadratic: random() / size ** 2 }
      ));
      const exact = () => {
        const field = envelopeField(skeleton.toMesh());
        return samples.reduce((sum, { centre, radius, linear, quadratic }) => {
          const gap = Math.abs(field(...centre, Infinity) + radius);
          return sum + linear * gap + quadratic * gap ** 2;
        }, 0);
      };
      const assertNear = (cost) => assert.ok(Math.abs(cost - exact()) < 1e-5 * count, `${cost} against ${exact()}`);
      const envelope = new Envelope(samples, skeleton.balls);
      envelope.claim(skeleton.facets);
      assertNear(envelope.cost);
      for (const v of skeleton.vertices()) {
        const edit = skeleton.move(v), to = ball(), before = envelope.cost;
        envelope.open(edit.removed, [...skeleton.facets].filter((facet) => !edit.removed.includes(facet)));
        envelope.widen(edit.links, to);
        const change = envelope.change(edit.links, to);
        envelope.update(skeleton.apply(edit, to)[0]);
        assertNear(before + change);
        assertNear(envelope.cost);
      }
    }),
    { seed: 1, numRuns: 60 },
  ));
