import assert from "node:assert/strict";
import { Pool } from "../base/pool.ts";
import { checkpointFor, stageRunner } from "../base/progress.ts";
import { bettiOfShells, counting, joinMeshes, shells, triangleCorners } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { clearance, solidOf } from "../geometry/solid.ts";
import { ball, capsule, mapped, torus, triangleKeys } from "../geometry/test_shapes.ts";
import { elementAt } from "../primitives/element.ts";
import { withShortEdges } from "../refine/cut_target.ts";
import { gapsBetween } from "../refine/gaps.ts";
import { unitePrimitives } from "../diagram/reconstruct.ts";
import { closeGaps } from "./close_gaps.ts";
import { assertPrimitive } from "../refine/test_checks.ts";
import { makePrimitives } from "./primitives.ts";
import { settingsOf } from "./options.ts";
import { BUILD_WORK, buildPool } from "./tasks.ts";
import { Refinement } from "./refinement.ts";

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
  const skeleton = skeletonOn(solid, [[0, 0, 0]]), refinement = new Refinement(solid, settingsOf({}), pool);
  await refinement.fit(skeleton, checkpointFor("refine"));
  const { primitives, coverage, warnings } = refinement.result;
  assert.deepEqual([coverage, warnings], [0, ["these primitives could only be fitted, not refined: v0"]]);
  assertPrimitive(elementAt(skeleton, [0]), primitives[0], solid);
});

Deno.test("workers make the very primitives that the caller's thread does", async () => {
  const solid = solidOf(torus()), corners = [0, 1, 2, 3, 4, 5, 6];
  const points = corners.map((k) => [Math.cos(k * Math.PI / 3.5), Math.sin(k * Math.PI / 3.5), 0]);
  const skeleton = skeletonOn(solid, points, corners.flatMap((k) => [k, (k + 1) % 7]));
  using own = buildPool(1);
  using workers = new Pool({ ...BUILD_WORK, isUninterruptible: true }, 2);
  const fitted = (pool) => makePrimitives(solid, skeleton, settingsOf({}), pool, stageRunner({}, {}));
  assert.deepEqual(await fitted(workers), await fitted(own));
});

Deno.test("a primitive that is made anew for a new patch keeps what it has grown over", async () => {
  const solid = solidOf(withShortEdges(capsule(12), 0.5)),
    checkpoint = checkpointFor("refine"),
    point = [-2.6, 0.01, 0.02];
  using pool = buildPool(1);
  const refinement = new Refinement(solid, settingsOf({ fit: { growthSteps: 2 } }), pool);
  const skeleton = skeletonOn(solid, [[0, 0, 0], [-2, 0, 0], [2, 0, 0]]), first = () => refinement.result.primitives[0];
  await refinement.fit(skeleton, checkpoint);
  assert.equal(windingNumber(buildBvh(first()), point), 0);
  await refinement.grow(refinement.elements[0], [{ point, normal: [-1, 0, 0], margin: 0.5 }]);
  const grown = first(), { mesh } = refinement.target, all = [...counting(mesh.triangles.length / 3)];
  refinement.reassign(all.filter((t) => Math.abs(triangleCorners(mesh, t)[0][0] - 1.5) < 0.4));
  await refinement.fit(skeleton, checkpoint);
  assert.ok(first().triangles.length > grown.triangles.length);
  assert.deepEqual([grown, first()].map((primitive) => windingNumber(buildBvh(primitive), point)), [1, 1]);
});

/** Spheres round the rim of a lens, which hardly grow: they leave its middle hollow, or pierced if it is not carried. */
async function rimmedLens(pool) {
  const solid = solidOf(mapped(ball(3), ([x, y, z]) => [x, y, 0.45 * z])), checkpoint = checkpointFor("refine");
  const points = [0, 1, 2, 3, 4].map((k) => [0.6 * Math.cos(1.26 * k), 0.6 * Math.sin(1.26 * k), 0.01 * k]);
  const refinement = new Refinement(
    solid,
    settingsOf({ fit: { growthSteps: 2, directions: 100 } }),
    pool,
  );
  const skeleton = skeletonOn(solid, points);
  await refinement.fit(skeleton, checkpoint);
  return refinement;
}

Deno.test("a void and a tunnel are found, and closed with no new element", async () => {
  for (const isPierced of [false, true]) {
    const refine = ([element, patch, containment], shared) => {
      const isKept = (t) => triangleCorners(shared.solid.mesh, t).every(([x, y]) => Math.hypot(x, y) > 0.15);
      return BUILD_WORK.tasks.refine([element, isPierced ? patch.filter(isKept) : patch, containment], shared);
    };
    using pool = new Pool({ ...BUILD_WORK, tasks: { ...BUILD_WORK.tasks, refine } }, 1);
    const refinement = await rimmedLens(pool), checkpoint = checkpointFor("reconstruct");
    const before = await refinement.unite(checkpoint), [, handles, cavities] = bettiOfShells(shells(before));
    const faulty = gapsBetween(refinement.target, before).filter(({ changesTopology }) => changesTopology);
    assert.ok((isPierced ? handles : cavities) > 0);
    assert.ok(faulty.some(({ handles }) => handles.length === (isPierced ? 1 : 0)));
    const { union, primitives, skeleton } = await closeGaps(refinement, undefined, checkpoint);
    assert.deepEqual([bettiOfShells(shells(union)), primitives.length], [[1, 0, 0], 5]);
    assert.deepEqual(triangleKeys(union), triangleKeys(await unitePrimitives(primitives, checkpoint)));
    for (const primitive of primitives) {
      assertPrimitive(elementAt(skeleton, primitive.element), primitive, refinement.target);
    }
  }
});
