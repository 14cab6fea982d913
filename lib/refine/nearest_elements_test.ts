import assert from "node:assert/strict";
import { checkpointFor } from "../base/progress.ts";
import { seededRandom } from "../base/random.ts";
import { joinMeshes } from "../geometry/mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import { ball, box, mapped } from "../geometry/test_shapes.ts";
import { elementOf } from "../primitives/test_elements.ts";
import { Assignment } from "./assignment.ts";
import { Visibility } from "./visibility.ts";
import { NearestElements } from "./nearest_elements.ts";

Deno.test("the nearest elements are those that a full scan finds", () => {
  const random = seededRandom(1), solid = solidOf(box()), elements = [];
  const point = () => [random() - 700, random(), random() + 3];
  for (let round = 0; round < 40; round++) {
    const corners = Array.from({ length: 1 + round % 3 }, () => [...point(), 0.01 + 0.2 * random()]);
    elements.push(new Visibility(solid, elementOf(...corners)));
    const nearest = new NearestElements(elements, 1);
    for (const p of [point(), point(), [-699.5, 0.5, 3.5]]) {
      const ranked = [...elements.keys()].sort((e, f) => elements[e].gap(p) - elements[f].gap(p));
      for (const count of [1, 5]) {
        assert.deepEqual(nearest.to(p, count).map((element) => elements.indexOf(element)), ranked.slice(0, count));
      }
    }
  }
});

Deno.test("a thin element gets the triangles that it alone sees, though many are nearer in their own radii", async () => {
  const bead = mapped(ball(1), ([x, y, z]) => [1.3 + 0.1 * x, 0.1 * y, 0.1 * z]);
  const solid = solidOf(joinMeshes([bead, ball(2)])), assignment = new Assignment(solid, new Map(), 3.5);
  const thick = Array.from({ length: 40 }, (_, k) => new Visibility(solid, elementOf([0.01 * k, 0, 0, 1 - 0.01 * k])));
  const thin = new Visibility(solid, elementOf([1.3, 0, 0, 0.001]));
  assignment.setElements([...thick, thin]);
  await assignment.run(checkpointFor("refine"));
  assert.equal(assignment.patchOf(thin).length, bead.triangles.length / 3);
});
