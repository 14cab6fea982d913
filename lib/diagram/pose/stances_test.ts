import assert from "node:assert/strict";
import { checkpointFor } from "../../base/progress.ts";
import { skinOfMesh } from "./skin.ts";
import { stancesTo } from "./stances.ts";
import { arm, greatestGap, turnedAbout } from "./test_limbs.ts";

const { mesh, skeleton } = arm(), skin = await skinOfMesh(mesh, skeleton, checkpointFor("pose"));
const bent = (degrees: number) => turnedAbout(skeleton.positions, [0, 0, 0], [0, 0, 1], degrees, [2]);

Deno.test("a rigid motion is reached in one step, however far it turns", () => {
  const turned = turnedAbout(skeleton.positions, [5, -3, 2], [0.6, 0, 0.8], 175);
  assert.deepEqual(stancesTo(skin, turned, 1).map(({ positions }) => positions), [turned]);
});

Deno.test("a limb swings to its pose along an arc, in even steps of a few degrees", () => {
  const stances = stancesTo(skin, bent(150), 1), { length } = stances;
  assert.ok(length >= 20 && stancesTo(skin, bent(150), 2).length === 2 * length);
  stances.forEach(({ positions }, k) => assert.ok(greatestGap(positions, bent(150 * (k + 1) / length)) < 1e-12));
});
