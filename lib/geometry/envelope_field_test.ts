import assert from "node:assert/strict";
import { seededRandom } from "../base/random.ts";
import { Complex } from "./complex.ts";
import { elementsOf } from "./medial_mesh.ts";
import { envelopeField } from "./envelope_field.ts";

Deno.test("the field is the least over all interpolated balls, for degenerate slabs too", () => {
  const random = seededRandom(3), STEPS = 60;
  for (let trial = 0; trial < 40; trial++) {
    const positions = new Float64Array(24).map(random), radii = new Float64Array(8).map(() => 0.6 * random() ** 2);
    if (trial % 4 === 0) positions.copyWithin(3, 0, 3);
    const medial = new Complex([[0, 1, 2], [1, 2, 3], [2, 3, 4], [4, 5], [5, 6], [7]]).toMesh({ positions, radii });
    const field = envelopeField(medial);
    for (let query = 0; query < 5; query++) {
      const [x, y, z] = [0, 1, 2].map(() => 2 * random() - 0.5);
      let least = Infinity;
      for (const [a, b = a, c = b] of elementsOf(medial)) {
        for (let i = 0; i <= STEPS; i++) {
          for (let j = 0; i + j <= STEPS; j++) {
            const mix = (list: Float64Array, size: number, k: number) =>
              (i * list[size * a + k] + j * list[size * b + k] + (STEPS - i - j) * list[size * c + k]) / STEPS;
            const p = medial.positions;
            least = Math.min(
              least,
              Math.hypot(x - mix(p, 3, 0), y - mix(p, 3, 1), z - mix(p, 3, 2)) - mix(medial.radii, 1, 0),
            );
          }
        }
      }
      const exact = field(x, y, z, Infinity);
      assert(exact <= least + 1e-12 && exact > least - 0.01, `${exact} against ${least}`);
      assert(Math.abs(field(x, y, z, 0.05) - Math.max(-0.05, Math.min(exact, 0.05))) < 1e-12);
    }
  }
});
