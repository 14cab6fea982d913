import assert from "node:assert/strict";
import { seededRandom } from "../../base/random.ts";
import { sampleSurface } from "../../geometry/sampling.ts";
import { ball, torus } from "../../geometry/test_shapes.ts";
import { meshInfo } from "../info.ts";
import { toSolid } from "../solidify.ts";
import { solidOfCloud } from "./solid.ts";

const solidOf = (points: ArrayLike<number>) => solidOfCloud(Float64Array.from(points), "a.xyz", async () => {});

Deno.test("a noisy cloud far from the origin gives its solid, and a stray point is reported", async () => {
  const random = seededRandom(1), { positions } = sampleSurface(torus(), 1500, random);
  const solid = await solidOf([...positions.map((x) => 1e6 + x + 0.01 * (random() - 0.5)), 1e6, 1e6, 1e6 + 5]);
  const { components, genus, volume } = meshInfo(solid), again = await toSolid(solid);
  assert.deepEqual([components, genus, again.repairs, again.warnings], [1, 1, [], []]);
  assert.ok(Math.abs(volume / meshInfo(await toSolid(torus())).volume - 1) < 0.04, `${volume}`);
  assert.match(`${solid.repairs}`, /1,501 points, which lie 0\.\d+% of its longest side from it on average/);
  assert.match(`${solid.warnings}`, /too sparse to be solid.*\(1000000, 1000000, 1000005\)$/);
});

Deno.test("a cloud that encloses nothing is refused with the cause", async () => {
  const random = seededRandom(1), { positions } = sampleSurface(ball(), 1500, random);
  await assert.rejects(solidOf(positions.filter((_, i) => positions[i - i % 3] > 0.3)), /encloses nothing: it is open/);
  await assert.rejects(solidOf(Array.from({ length: 2400 }, random)), /encloses nothing: .*through a volume/);
  await assert.rejects(solidOf(positions.map((x, i) => i % 3 && x)), /the cloud is flat/);
  await assert.rejects(solidOf(positions.map((_, i) => positions[i % 30])), /10 vertices and no faces/);
});
