import assert from "node:assert/strict";
import { Pool } from "../base/pool.ts";
import { checkpointFor, stageRunner } from "../base/progress.ts";
import { counting, joinMeshes } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { clearance, solidOf } from "../geometry/solid.ts";
import { ball, capsule, mapped, torus } from "../geometry/test_shapes.ts";
import { elementAt } from "../primitives/element.ts";
import { assertPrimitive } from "../refine/test_checks.ts";
import { clothe } from "./clothe.ts";
import { settingsOf } from "./options.ts";
import { BUILD_WORK, buildPool } from "./tasks.ts";
import { Wrapping } from "./wrap_skeleton.ts";

const skeletonOn = (solid, points, edges = []) => ({
  positions: Float64Array.from(points.flat()),
  radii: Float64Array.from(points, (p) => clearance(solid, p)),
  edges: Uint32Array.from(edges),
  faces: new Uint32Array(),
});

Deno.test("a primitive that cannot be refined keeps its fit, inside the shape, and is named in a warning", async () => {
  const solid = solidOf(joinMeshes([mapped(ball(2), ([x, y, z]) => [x + 3, y, z]), ball(2)]));
  // It is told to carry the whole of the other ball, which no primitive of its own can.
  const refine = ([element, , ...rest], shared) => {
    const { mesh } = shared.solid;
    const other = counting(mesh.triangles.length / 3).filter((t) => mesh.positions[3 * mesh.triangles[3 * t]] > 1.5);
    return BUILD_WORK.tasks.refine([element, other, ...rest], shared);
  };
  using pool = new Pool({ ...BUILD_WORK, tasks: { refine } }, 1);
  const skeleton = skeletonOn(solid, [[0, 0, 0]]), wrapping = new Wrapping(solid, skeleton, settingsOf({}), pool);
  await wrapping.refine(checkpointFor("refine"));
  const { primitives, carried, warnings } = wrapping.clothed;
  assert.deepEqual([carried, warnings], [0, ["these primitives could only be fitted, not refined: v0"]]);
  assertPrimitive(elementAt(skeleton, [0]), primitives[0], solid);
});

Deno.test("workers make the very primitives that the caller's thread does", async () => {
  const solid = solidOf(torus()), corners = [0, 1, 2, 3, 4, 5, 6];
  const points = corners.map((k) => [Math.cos(k * Math.PI / 3.5), Math.sin(k * Math.PI / 3.5), 0]);
  const skeleton = skeletonOn(solid, points, corners.flatMap((k) => [k, (k + 1) % 7]));
  using own = buildPool(1);
  using workers = new Pool({ ...BUILD_WORK, isUninterruptible: true }, 2);
  const clothed = (pool) => clothe(solid, skeleton, settingsOf({}), pool, stageRunner({}, {}));
  assert.deepEqual(await clothed(workers), await clothed(own));
});

Deno.test("a primitive that is made anew for a new share keeps what was pushed out of it", async () => {
  const solid = solidOf(capsule()), checkpoint = checkpointFor("refine");
  using pool = buildPool(1);
  const settings = settingsOf({ fit: { growthSteps: 2 }, closeGaps: false });
  const wrapping = new Wrapping(solid, skeletonOn(solid, [[0, 0, 0]]), settings, pool);
  await wrapping.refine(checkpoint);
  const point = [1.5, 0.01, 0.02];
  const holds = () => windingNumber(buildBvh(wrapping.refined[0].mesh), point) > 0;
  assert.ok(!holds());
  wrapping.adopt([...(await wrapping.inflated(new Map([[0, [{ point, by: 0.5 }]]]), checkpoint)).values()]);
  assert.ok(holds());
  wrapping.offerAgain([...wrapping.refined[0].carried]);
  assert.ok(await wrapping.refine(checkpoint));
  assert.ok(holds());
});
