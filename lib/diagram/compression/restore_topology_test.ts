import assert from "node:assert/strict";
import { box, mapped } from "../../geometry/test_shapes.ts";
import { add } from "../../geometry/vector.ts";
import { reconstruct } from "../reconstruct.ts";
import { topologyOf } from "../topology.ts";
import { restoreTopology } from "./restore_topology.ts";

const block = (centre, ...sides) => ({ element: [0], ...mapped(box(...sides), (p) => add(p, centre)) });
// A C, with a tooth that leaves a slit of 0.02 under its upper arm, and a knob on its back.
const tooth = (height) => block([1, -0.5, 0], 0.3, height, 0.3);
const slit = [
  block([0, 0, 0], 0.5, 2, 0.5),
  block([0.6, -0.7, 0], 1.4, 0.4, 0.4),
  block([0.6, 0.7, 0], 1.4, 0.4, 0.4),
  tooth(1.96),
  block([-0.4, 0, 0], 0.4, 0.2, 0.2),
];
const surface = await reconstruct({ primitives: slit }), closed = slit.with(3, tooth(2.1));

async function restored(primitives, fits = () => true) {
  const asked = new Set(), remake = (i, round) => (asked.add(i), round < 2 ? primitives[i] : slit[i]);
  const { union } = await restoreTopology(surface, primitives, remake, fits, async () => {});
  return { ...topologyOf(union), asked };
}

Deno.test("a slit that has closed is opened again, and primitives away from it are left alone", async () => {
  const { components, genus, asked } = await restored(closed);
  assert.deepEqual([components, genus, asked.has(4)], [1, 0, false]);
  assert.equal((await restored(closed, () => false)).genus, 1);
});

Deno.test("a piece that has come loose is made again, and a right union is not touched", async () => {
  const loose = slit.with(4, block([-0.5, 0, 0], 0.2, 0.2, 0.2));
  assert.deepEqual(await restored(loose), { components: 1, genus: 0, asked: new Set([4]) });
  assert.equal((await restored(slit)).asked.size, 0);
});
