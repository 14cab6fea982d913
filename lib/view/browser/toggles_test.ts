import assert from "node:assert/strict";
import { afterClick, isSeeThrough, type Toggle } from "./toggles.ts";

const clicked = (...toggles: Toggle[]): Set<Toggle> => toggles.reduce(afterClick, new Set<Toggle>());

Deno.test("a surface replaces the one before it, and is solid", () => {
  assert.deepEqual(clicked("skeleton", "primitives", "error"), new Set(["skeleton", "error"]));
});

Deno.test("the skeleton shows through a surface that was ticked first", () => {
  const ticked = clicked("reconstruction", "skeleton");
  assert.ok(isSeeThrough("reconstruction", ticked) && !isSeeThrough("skeleton", ticked));
});

Deno.test("the input is solid only when alone", () => {
  assert.ok(isSeeThrough("input", clicked("input", "skeleton")));
  assert.ok(!isSeeThrough("input", clicked("input", "skeleton", "skeleton")));
});
