import assert from "node:assert/strict";
import { OptionError, ShapeError } from "../../base/errors.ts";
import { checkpointFor } from "../../base/progress.ts";
import { volumeOf } from "../../geometry/mesh.ts";
import { box, mapped, subdivided } from "../../geometry/test_shapes.ts";
import { solidOf } from "../../geometry/solid.ts";
import { posedSolid } from "./posed_solid.ts";
import { fitPrimitives, measuredInside } from "../../pipeline/stages.ts";
import { elementAt } from "../../primitives/element.ts";
import { assertPrimitive } from "../../refine/test_checks.ts";
import { measure } from "../../diagram/metrics.ts";
import { decodeDiagram, encodeDiagram } from "../../diagram/msd_file.ts";
import { reconstruct } from "../../diagram/reconstruct.ts";
import { topologyOf } from "../../diagram/topology.ts";
import { refit } from "./refit.ts";
import { poseDiagram, SkinnedDiagram } from "./pose_diagram.ts";
import { arm, greatestGap, skeletonOf, turnedAbout } from "../../diagram/pose/test_limbs.ts";

const ONE = { threads: 1 }, quiet = checkpointFor("pose");
const { mesh, skeleton } = arm(), { warnings: _, ...diagram } = await fitPrimitives(mesh, skeleton, ONE);
const skinned = await SkinnedDiagram.of(diagram, await reconstruct(diagram), quiet);

Deno.test("the rest pose gives every number back, in arrays of its own", async () => {
  const { surface, ...posed } = await poseDiagram(diagram, [...skeleton.positions], ONE);
  assert.deepEqual(surface, skinned.skin.solid.mesh);
  assert.deepEqual(posed, { ...diagram, warnings: [] });
  assert.notEqual(posed.primitives[0].triangles, diagram.primitives[0].triangles);
});

Deno.test("a bent arm keeps its volume, has no crack, and is a diagram that saves and reloads", async () => {
  const rest = skinned.skin.solid.mesh.positions;
  for (const degrees of [60, 110]) {
    const positions = turnedAbout(skeleton.positions, [0, 0, 0], [0, 0, 1], degrees, [2]);
    const { warnings, diagram: posed, reconstruction: union } = await skinned.pose(positions, ONE);
    assert.deepEqual([warnings, topologyOf(union)], [[], { components: 1, genus: 0 }]);
    assert.ok(Math.abs(volumeOf(union) / volumeOf(mesh) - 1) < 0.04);
    assert.ok(measure(skinned.surfaceAt(positions), union).areaEps2 < 1e-4, "nothing shows but the skin");
    for (const primitive of posed.primitives) assertPrimitive(elementAt(posed.skeleton, primitive.element), primitive);
    const turned = turnedAbout(rest, [0, 0, 0], [0, 0, 1], degrees),
      { positions: found } = skinned.surfaceAt(positions);
    rest.forEach((_, i) => {
      const x = rest[i - i % 3];
      if (x < -3) assert.equal(found[i], rest[i], "the shoulder stays");
      if (x > 3) assert.ok(Math.abs(found[i] - turned[i]) < 1e-12, "the hand turns rigidly");
    });
    assert.deepEqual(await decodeDiagram(encodeDiagram(posed), "arm.msd"), posed);
  }
});

Deno.test("a longer bone stretches its primitive, and keeps its radii", () => {
  const { positions } = skinned.surfaceAt(skeleton.positions.with(6, 12)), rest = skinned.skin.solid.mesh.positions;
  assert.ok(positions.every((x, i) => i % 3 === 0 || x === rest[i]));
  assert.ok(Math.abs(Math.max(...positions) - Math.max(...rest) - 4) < 1e-12);
});

Deno.test("an unrefined sheet follows a rigid motion exactly, and folds without a crack", async () => {
  const sheet = skeletonOf([[0, -2, 0], [0, 2, 0], [-3, 0, 0], [3, 0, 0]], [[0, 1, 2], [0, 1, 3]]);
  const rest = await fitPrimitives(subdivided(box(7, 5, 0.8), 1), sheet, {
    ...ONE,
    refine: false,
    fit: { directions: 40 },
  });
  const plate = await SkinnedDiagram.of(rest, await reconstruct(rest), quiet);
  const move = (positions: Float64Array) => turnedAbout(positions, [5, -3, 2], [0.6, 0, 0.8], 140);
  (await plate.pose(move(sheet.positions), ONE)).diagram.primitives.forEach(({ positions, triangles }, i) => {
    assert.ok(greatestGap(positions, move(rest.primitives[i].positions)) < 1e-12);
    assert.deepEqual(triangles, rest.primitives[i].triangles);
  });
  const folded = await plate.pose(turnedAbout(sheet.positions, [0, 0, 0], [0, 1, 0], 40, [3]), ONE);
  assert.deepEqual(topologyOf(folded.reconstruction), { components: 1, genus: 0 });
});

Deno.test("an arm folded into itself becomes one solid", async () => {
  const positions = turnedAbout(skeleton.positions, [0, 0, 0], [0, 0, 1], 170, [2]);
  const { diagram: posed, reconstruction, warnings } = await skinned.pose(positions, ONE);
  assert.deepEqual([warnings, topologyOf(reconstruction)], [[], { components: 1, genus: 0 }]);
  for (const primitive of posed.primitives) assertPrimitive(elementAt(posed.skeleton, primitive.element), primitive);
});

Deno.test("a part that a pose hides from every element gets a vertex, after the skeleton's own", async () => {
  const bar = subdivided(box(2, 1, 1), 3), rod = skeletonOf([[-0.6, 0, 0], [0, 0, 0]], [[0, 1]]);
  // The far end is bent into a hook.
  const hook = mapped(
    bar,
    ([x, y, z]) => x < 0 ? [x, y, z] : [(1 - y) * Math.sin(3 * x), 1 - (1 - y) * Math.cos(3 * x), z],
  );
  const { diagram: posed, reconstruction, warnings } = await refit(bar, hook, rod, ONE);
  assert.deepEqual([warnings, topologyOf(reconstruction)], [[], { components: 1, genus: 0 }]);
  assert.ok(posed.skeleton.radii.length > 2);
  assert.deepEqual(posed.skeleton.positions.slice(0, 6), rod.positions);
});

Deno.test("an element that comes through the skin is covered, and named", async () => {
  const poking = skeletonOf([[0, 0, 0], [3, 0, 0]], [[0, 1]]);
  const { mesh, warnings } = await posedSolid(box(2, 2, 2), poking, {});
  assert.match(warnings.join(), /comes through the posed surface.*: v1, e0_1$/);
  assert.ok(Math.abs(volumeOf(mesh) - 8.04) < 0.01);
  measuredInside(solidOf(mesh), poking, "the skeleton");
});

Deno.test("a wrong pose is refused, and posing can be cancelled", async () => {
  for (const wrong of [[0, 0, 0], skeleton.positions.with(4, NaN), [[0, 0, 0], [1, 0, 0], [2, 0, 0]], undefined]) {
    await assert.rejects(
      poseDiagram(diagram, wrong),
      new OptionError("a pose must be 9 finite numbers: x, y and z of each vertex of the skeleton"),
    );
  }
  await assert.rejects(
    poseDiagram(diagram, skeleton.positions.with(6, 0)),
    new ShapeError("the pose leaves e1_2 no length"),
  );
  const moved = { ...skeleton, positions: skeleton.positions.with(7, 5) };
  await assert.rejects(poseDiagram({ ...diagram, skeleton: moved }, moved.positions), /change a copy of its positions/);
  const stop = new AbortController(), onProgress = ({ stage }) => stage === "pose" && stop.abort("stopped");
  await assert.rejects(
    poseDiagram(diagram, skeleton.positions, { ...ONE, signal: stop.signal, onProgress }),
    (why) => why === "stopped",
  );
});
