import assert from "node:assert/strict";
import { Recent } from "./recent.ts";

Deno.test("the entry used longest ago goes first", () => {
  const recent = new Recent<boolean>(2);
  recent.set("a", false);
  recent.set("b", true);
  recent.get("a");
  recent.set("c", true);
  assert.deepEqual(["a", "b", "c"].map((key) => recent.get(key)), [false, undefined, true]);
});
