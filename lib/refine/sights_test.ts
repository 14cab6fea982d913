import assert from "node:assert/strict";
import { checkpointFor } from "../base/progress.ts";
import { seededRandom } from "../base/random.ts";
import { joinMeshes } from "../geometry/mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import { ball, box, mapped } from "../geometry/test_shapes.ts";
import { elementOf } from "../primitives/test_elements.ts";
import { Shares } from "./share_out.ts";
import { Sight } from "./sight.ts";
import { Sights } from "./sights.ts";

Deno.test("the nearest elements are those that a full scan finds, also after more are added", () => {
  const random = seededRandom(1), solid = solidOf(box()), sights = new Sights(1);
  const point = () => [random() - 700, random(), random() + 3];
  for (let round = 0; round < 40; round++) {
    const corners = Array.from({ length: 1 + round % 3 }, () => [...point(), 0.01 + 0.2 * random()]);
    sights.add(new Sight(solid, elementOf(...corners)));
    for (const p of [point(), point(), [-699.5, 0.5, 3.5]]) {
      const ranked = (away) => [...sights.list.keys()].sort((e, f) => away(sights.list[e]) - away(sights.list[f]));
      const byStretch = ranked((sight) => sight.stretch(p));
      assert.deepEqual(sights.nearest(p, 3), byStretch.filter((e) => sights.list[e].stretch(p) <= 3));
      assert.deepEqual(sights.nearest(p, Infinity, 5), byStretch.slice(0, 5));
      assert.deepEqual(sights.closest(p, 4), ranked((sight) => sight.distance(p)).slice(0, 4));
    }
  }
});

Deno.test("a thin element gets the triangles that it alone sees, though many are nearer in their own radii", async () => {
  const bead = mapped(ball(1), ([x, y, z]) => [1.3 + 0.1 * x, 0.1 * y, 0.1 * z]);
  const solid = solidOf(joinMeshes([bead, ball(2)])), shares = new Shares(solid, new Map(), 3.5);
  for (let k = 0; k < 30; k++) shares.addElement(new Sight(solid, elementOf([0.01 * k, 0, 0, 1 - 0.01 * k])));
  shares.addElement(new Sight(solid, elementOf([1.3, 0, 0, 0.001])));
  const patches = await shares.settle(checkpointFor("refine"));
  assert.equal(patches.get(30).length, bead.triangles.length / 3);
});
