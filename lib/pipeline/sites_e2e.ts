import assert from "node:assert/strict";
import { pointAt } from "../geometry/vector.ts";
import { exampleMesh } from "../io/example.ts";
import { searchSites, siteEnergy } from "./sites.ts";
import { medialAxis } from "./stages.ts";

Deno.test("on the bunny, the paper's 50 iterations end lower than any of 20 Lloyd steps", async () => {
  const mesh = await exampleMesh(), axis = await medialAxis(mesh), steps = [];
  const found = await searchSites(mesh, axis, { additions: 0, onStep: (step) => steps.push(step) });
  const start = found.sites.map((_, k) => pointAt(steps[0].skeleton.positions, k));
  const evaluate = siteEnergy(mesh, axis), lloyd = [await evaluate(start)];
  while (lloyd.length <= 20) lloyd.push(await evaluate(lloyd.at(-1).centroids));
  const lowest = Math.min(...lloyd.map(({ energy }) => energy));
  assert.ok(lowest < lloyd[0].energy, "Lloyd's steps are a rival");
  assert.ok(found.energy < lowest, `${found.energy} against ${lowest}`);
});
