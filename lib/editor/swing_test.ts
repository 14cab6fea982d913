import assert from "node:assert/strict";
import { checkDraft } from "./check_draft.ts";
import type { Draft } from "./draft.ts";
import { swungPose } from "./swing.ts";

const CHAIN: Draft = {
  mode: "hand",
  points: [0, 1, 2, 3, 9].map((x) => [x, 0, 0]),
  joins: [[0, 1], [1, 2], [2, 3]],
  w: 10,
};
const RADII = [1, 2, 1, 1, 5];
const rounded = (pose: number[][]) => pose.map((p) => p.map((x) => Math.round(1e9 * x) / 1e9 + 0).join()).join(" ");

Deno.test("a dragged vertex swings what hangs from it, and the thickest moves its piece", () => {
  assert.equal(rounded(swungPose(CHAIN, RADII, 2, [1, 7, 0])), "0,0,0 1,0,0 1,1,0 1,2,0 9,0,0");
  assert.equal(rounded(swungPose(CHAIN, RADII, 0, [1, 0, 3])), "1,0,1 1,0,0 2,0,0 3,0,0 9,0,0");
  assert.equal(rounded(swungPose(CHAIN, RADII, 1, [1, 2, 0])), "0,2,0 1,2,0 2,2,0 3,2,0 9,0,0");
});

Deno.test("a pose needs a place for each point", () => {
  assert.deepEqual(checkDraft({ ...CHAIN, pose: CHAIN.points }).pose, CHAIN.points);
  assert.throws(() => checkDraft({ ...CHAIN, pose: CHAIN.points.slice(1) }), /a place for each/);
});
