import assert from "node:assert/strict";
import { seededRandom } from "../../base/random.ts";
import { distance, pointAt } from "../../geometry/vector.ts";
import { Frontier } from "./frontier.ts";

Deno.test("the shortlist never hides the nearest point", () => {
  const random = seededRandom(1),
    positions = new Float64Array(3000).map(random),
    centre = Float64Array.of(0.5, 0.5, 0.5);
  const frontier = new Frontier(positions), held = new Set<number>();
  for (let v = 0; v < 1000 || held.size > 0; v++) {
    if (v < 1000) {
      frontier.add(v);
      held.add(v);
    }
    if (v < 200) continue;
    centre[v % 3] += 0.05 * (random() - 0.5);
    const away = (u: number) => distance(pointAt(positions, u), pointAt(centre, 0));
    const nearest = [...held].reduce((a, b) => away(a) <= away(b) ? a : b);
    assert.equal(frontier.takeNearest(centre), nearest);
    held.delete(nearest);
  }
});
