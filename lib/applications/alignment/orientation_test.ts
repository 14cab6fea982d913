import assert from "node:assert/strict";
import { Vector3 } from "three";
import { checkpointFor } from "../../base/progress.ts";
import { quadruped } from "../../examples/quadruped.ts";
import { solidOf } from "../../geometry/solid.ts";
import { mapped } from "../../geometry/test_shapes.ts";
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
