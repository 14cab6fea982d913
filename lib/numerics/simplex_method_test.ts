import assert from "node:assert/strict";
import { minimise } from "./simplex_method.ts";

const frameAt = ({ point }) => ({ origin: point, edges: point.map((_, k) => point.map((_, j) => j === k ? 0.5 : 0)) });
const OPTIONS = { frameAt, iterations: 50, patience: 5, leastFall: 0, suffices: () => false };

/** Minimises a function, and counts its calls. */
async function run(energyOf, start, options = {}) {
  let calls = 0;
  const objective = (point) => Promise.resolve({ point, energy: energyOf(point, calls++) });
  const best = await minimise(objective, start, { ...OPTIONS, ...options });
  return { ...best, calls };
}

Deno.test("Nelder–Mead finds the foot of Rosenbrock's valley", async () => {
  const valley = ([x, y]) => (1 - x) ** 2 + 100 * (y - x * x) ** 2;
  const { point: [x, y] } = await run(valley, [-1.2, 1], { iterations: 400, patience: Infinity });
  assert.ok(Math.hypot(x - 1, y - 1) < 1e-6);
});

Deno.test("50 iterations with a patience of 5 go down a bowl in 30 dimensions", async () => {
  const bowl = (point) => point.reduce((sum, x, k) => sum + (x - Math.sin(k)) ** 2, 0), start = Array(30).fill(0);
  assert.ok((await run(bowl, start)).energy < 1e-3 * bowl(start));
});

Deno.test("it stops after five iterations that do not lower the best energy", async () => {
  // The start and two edges each way; four times a reflection, a contraction and a shrink; then the restart.
  assert.equal((await run(() => 1, [0, 0])).calls, 1 + 4 + 4 * 4 + 4);
  // Here every trial beats the worst point, and none the start.
  const { calls, energy } = await run((_, call) => call === 0 ? 0 : 1 / call, [0, 0]);
  assert.deepEqual([calls, energy], [1 + 4 + 4 + 4, 0]);
});

Deno.test("falls too small to count do not keep it going", async () => {
  const creeping = (_, call) => -1e-6 * call;
  assert.equal((await run(creeping, [0, 0])).calls, 1 + 2 + 50 * 2);
  assert.equal((await run(creeping, [0, 0], { leastFall: 1e-3 })).calls, 1 + 2 + 4 * 2 + 2);
});

Deno.test("it stops when the best value suffices, and stays put without edges", async () => {
  const slope = ([x]) => -x;
  assert.equal((await run(slope, [0], { suffices: () => true })).calls, 2);
  const { energy } = await run(slope, [0], { suffices: ({ energy }) => energy < -3 });
  assert.ok(energy < -3 && energy > -8);
  assert.equal((await run(slope, [0], { frameAt: ({ point }) => ({ origin: point, edges: [] }) })).calls, 1);
});
