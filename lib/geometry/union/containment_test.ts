import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkpointFor } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { bettiOfShells, bounds, shells, surfaceArea, volumeOf } from "../mesh.ts";
import { box, mapped, subdivided, tossed } from "../test_shapes.ts";
import { unionBoundary } from "./boundary.ts";
import { Containment } from "./containment.ts";

const checkpoint = checkpointFor("reconstruct");

const triple = (n) => fc.tuple(n, n, n);
const BRICK = fc.tuple(triple(fc.nat(3)), triple(fc.integer({ min: 1, max: 4 })), fc.nat(1), fc.nat());
const EDIT = fc.tuple(fc.constantFrom("add", "drop", "replace", "grow", "undo"), fc.nat(), BRICK);

Deno.test("a union that remembers its earlier rounds is the one that is made afresh", async () => {
  const check = async (bricks, edits, isTossed) => {
    const partOf = (brick) => {
      const [low, sides, detail, seed] = brick;
      const mesh = mapped(subdivided(box(...sides), detail), (p) => p.map((x, k) => x + low[k] + sides[k] / 2));
      return { brick, mesh: isTossed ? tossed(mesh, seededRandom(seed), 1) : mesh };
    };
    const containment = new Containment(), parts = bricks.map(partOf);
    for (const [edit, place, brick] of edits) {
      const i = place % parts.length, part = parts[i];
      if (edit === "add") parts.splice(i, 0, partOf(brick));
      if (edit === "drop" && parts.length > 1) parts.splice(i, 1);
      if (edit === "replace") parts[i] = partOf(brick);
      if (edit === "undo") parts[i] = part.before ?? part;
      if (edit === "grow" && !isTossed) {
        parts[i] = { ...partOf(part.brick.with(1, part.brick[1].map((x, k) => x + brick[0][k]))), before: part };
        containment.succeed(part.mesh, parts[i].mesh);
      }
      const meshes = parts.map(({ mesh }) => mesh);
      const union = await unionBoundary(meshes, checkpoint, containment),
        fresh = await unionBoundary(meshes, checkpoint);
      assert.deepEqual(bettiOfShells(shells(union)), bettiOfShells(shells(fresh)));
      for (const sizeOf of [volumeOf, surfaceArea]) assert.ok(Math.abs(sizeOf(union) - sizeOf(fresh)) < 1e-9);
    }
  };
  const [bricks, edits] = [BRICK, EDIT].map((item) => fc.array(item, { minLength: 4, maxLength: 7 }));
  await fc.assert(fc.asyncProperty(bricks, edits, fc.boolean(), check), { seed: 1, numRuns: 12 });
});

Deno.test("what a grown mesh lays bare by rounding is in the union", async () => {
  const reaching = (end, low, side) => mapped(box(1, side, side), ([x, y, z]) => [x > 0 ? end : low, y, z]);
  const inner = reaching(1 - 2 ** -53, 0, 1), before = reaching(1, -1, 2), after = reaching(1 - 2 ** -52, -2, 2);
  const containment = new Containment();
  await unionBoundary([inner, before], checkpoint, containment);
  containment.succeed(before, after);
  const { positions } = await unionBoundary([inner, after], checkpoint, containment);
  assert.equal(bounds(positions).max[0], 1 - 2 ** -53);
});
