import assert from "node:assert/strict";
import { type Draft, draftKey } from "./draft.ts";
import { type History, historyOf, recorded, restoreHistory, storeHistory } from "./history.ts";

const draft = (w: number): Draft => ({ mode: "hand", points: [[0.1, 1 / 3, 1e-9]], joins: [], w });
const stepsOf = ({ drafts, at }: History) => drafts.map(({ w }, i) => i === at ? `[${w}]` : w).join(" ");
const LONG = [2, 3, 4, 5, 6, 7].map(draft).reduce(recorded, historyOf(draft(1)));

Deno.test("a new step replaces what could be redone, and no change is no step", () => {
  assert.equal(stepsOf(recorded({ ...LONG, at: 1 }, draft(9))), "1 2 [9]");
  assert.equal(stepsOf(recorded({ ...LONG, at: 1 }, draft(2))), "1 [2] 3 4 5 6 7");
});

Deno.test("a stored history comes back exactly, or short of room with the steps nearest the present", () => {
  const within = (at: number, count: number) =>
    restoreHistory(storeHistory({ ...LONG, at }, count * draftKey(draft(1)).length));
  assert.deepEqual(within(2, 7), { ...LONG, at: 2 });
  assert.deepEqual([within(3, 3), within(6, 3), within(3, 0)].map(stepsOf), ["3 [4] 5", "5 6 [7]", "[4]"]);
});

Deno.test("damaged storage is not taken for a history", () => {
  for (const text of ["", "{", "null", '{"drafts":[],"at":0}', '{"drafts":[{}],"at":0}']) {
    assert.throws(() => restoreHistory(text));
  }
});
