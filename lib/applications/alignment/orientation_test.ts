import assert from "node:assert/strict";
import { Vector3 } from "three";
import { checkpointFor } from "../../base/progress.ts";
import { quadruped } from "../../examples/quadruped.ts";
import { solidOf } from "../../geometry/solid.ts";
import { box, mapped } from "../../geometry/test_shapes.ts";
import { scale } from "../../geometry/vector.ts";
import { findOrientation } from "./orientation.ts";

Deno.test("a stocky animal with its head down is not taken back to front", async () => {
  const animals = [await quadruped(), await quadruped({ legs: 0.9, girth: 0.7, neck: -0.2 })];
  const [slender, stocky] = animals.map((animal) => solidOf(mapped(animal, (p) => scale(p, 0.3))));
  const { matrix } = await findOrientation(slender, stocky, [], checkpointFor("place"));
  for (const axis of [new Vector3(1, 0, 0), new Vector3(0, 1, 0)]) {
    assert.ok(axis.clone().transformDirection(matrix).dot(axis) > 0.9);
  }
});

Deno.test("where front and back fit alike, the source stays as it stands, and the doubt is reported", async () => {
  const tapered = (width: number) => solidOf(mapped(box(1, 0.5, width), ([x, y, z]) => [x, y * (1 + x), z]));
  const { matrix, ambiguous } = await findOrientation(tapered(0.15), tapered(0.3), [], checkpointFor("place"));
  assert.ok(ambiguous && new Vector3(0, 0, 1).transformDirection(matrix).z > 0.9);
});
