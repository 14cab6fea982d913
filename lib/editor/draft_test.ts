import assert from "node:assert/strict";
import * as fc from "fast-check";
import { InputError } from "../base/errors.ts";
import { checkDraft, MOST_JOINS, MOST_POINTS } from "./check_draft.ts";
import { complexOf, type Draft, joined, moved, split, withoutJoin, withoutVertices, withVertex } from "./draft.ts";
import { MOST_REQUEST_BYTES } from "./server.ts";

const EMPTY: Draft = { mode: "hand", points: [], joins: [], w: 10 };
/** A face with a tail: 0, 1, 2 and then 3. */
const PADDLE = [[], [0], [0, 1], [2]].reduce((draft, others, v) => withVertex(draft, [v, v * v, 0], others), EMPTY);
const joinsOf = ({ joins }: Draft) => joins.map((join) => join.join("")).sort().join(" ");

Deno.test("a new vertex brings an edge or a face with its sides, and a site neither", () => {
  assert.equal(joinsOf(PADDLE), "01 012 02 12 23");
  assert.equal(joinsOf(joined(PADDLE, [3, 1, 2])), "01 012 02 12 123 13 23");
  assert.deepEqual(joined(PADDLE, [2, 0]), PADDLE);
  assert.equal(joinsOf(withVertex({ ...PADDLE, mode: "sites", joins: [] }, [9, 9, 9], [0])), "");
});

Deno.test("deleting takes away what rested on the deleted, and renumbers the rest", () => {
  assert.equal(joinsOf(withoutJoin(PADDLE, [0, 1, 2])), "01 02 12 23");
  assert.equal(joinsOf(withoutJoin(PADDLE, [0, 2])), "01 12 23");
  const rest = withoutVertices(PADDLE, [1]);
  assert.deepEqual([joinsOf(rest), rest.points.map(([x]) => x)], ["01 12", [0, 2, 3]]);
});

Deno.test("a split edge cuts its face in two", () => {
  assert.equal(joinsOf(split(PADDLE, [0, 1], [5, 5, 5])), "02 024 04 12 124 14 23 24");
});

Deno.test("any edits leave a draft that passes the checks and lists each simplex once, sides included", () => {
  const edit = (draft: Draft, [kind, picks]: [number, number[]]) => {
    const vertices = draft.points.length ? [...new Set(picks.map((k) => k % draft.points.length))] : [];
    const join = draft.joins[picks[0] % draft.joins.length];
    if (kind === 0) return joined(draft, vertices);
    if (kind === 1) return withoutVertices(draft, vertices.slice(2));
    if (kind === 2 && join) return withoutJoin(draft, join);
    if (kind === 3 && join?.length === 2) return split(draft, join, [1, 2, 3]);
    if (kind === 4 && vertices.length) return moved(draft, vertices[0], [3, 2, 1]);
    return withVertex(draft, [0, 0, 0], vertices);
  };
  const edits = fc.array(fc.tuple(fc.nat(6), fc.array(fc.nat(99), { minLength: 1, maxLength: 3 })), { minLength: 20 });
  fc.assert(
    fc.property(edits, (list) => {
      const draft = list.reduce(edit, PADDLE);
      assert.deepEqual(checkDraft(draft), draft);
      assert.equal(complexOf(draft).simplices().length, draft.points.length + draft.joins.length);
    }),
    { seed: 1 },
  );
});

Deno.test("a draft that is not one is refused", () => {
  const changes = [
    { mode: "other" },
    { mode: "sites" },
    { points: [[0, 0]] },
    { points: [[0, 0, null]] },
    { points: Array(MOST_POINTS + 1).fill([0, 0, 0]) },
    ...[[1, 0], [1, 1], [0, 4], [-1, 0], [0, 0.5], [0], [0, 1, 2, 3], "01"].map((join) => ({ joins: [join] })),
    ...[0, 1e9, "10", null].map((w) => ({ w })),
  ];
  for (const change of changes) assert.throws(() => checkDraft({ ...PADDLE, ...change }), InputError);
  assert.throws(() => checkDraft(null), InputError);
});

Deno.test("the largest draft fits in a request", () => {
  const points = Array(MOST_POINTS).fill(Array(3).fill(-Math.PI * 1e-20));
  const draft = { ...EMPTY, points, joins: Array(MOST_JOINS).fill([1997, 1998, 1999]) };
  const known = Array(MOST_POINTS + MOST_JOINS).fill("k".repeat(20));
  assert.ok(JSON.stringify({ draft: checkDraft(draft), known }).length < MOST_REQUEST_BYTES);
});
