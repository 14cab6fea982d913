import assert from "node:assert/strict";
import { minimise } from "./simplex_method.ts";

const OPTIONS = { step: 0.5, iterations: 400, patience: 5, suffices: () => false };

Deno.test("Nelder–Mead finds the foot of Rosenbrock's valley", async () => {
  const valley = ([x, y]) => Promise.resolve({ x, y, energy: (1 - x) ** 2 + 100 * (y - x * x) ** 2 });
  const { x, y } = await minimise(valley, [-1.2, 1], OPTIONS);
  assert.ok(Math.hypot(x - 1, y - 1) < 1e-6);
});

Deno.test("it stops after five iterations without a decrease", async () => {
  let calls = 0;
  await minimise(() => Promise.resolve({ energy: 1, call: calls++ }), [0, 0], OPTIONS);
  // The first simplex, then five times a reflection, a contraction and a shrink.
  assert.equal(calls, 3 + 5 * 4);
});
