import assert from "node:assert/strict";
import { OptionError, ShapeError } from "../../base/errors.ts";
import { checkpointFor } from "../../base/progress.ts";
import { volumeOf } from "../../geometry/mesh.ts";
import { box, subdivided } from "../../geometry/test_shapes.ts";
import { fitPrimitives } from "../../pipeline/stages.ts";
import { elementAt } from "../../primitives/element.ts";
import { assertPrimitive } from "../../refine/test_checks.ts";
import { measure } from "../metrics.ts";
import { decodeDiagram, encodeDiagram } from "../msd_file.ts";
import { reconstruct } from "../reconstruct.ts";
import { topologyOf } from "../topology.ts";
import { poseDiagram, Puppet } from "./pose_diagram.ts";
import { arm, greatestGap, skeletonOf, turnedAbout } from "./test_limbs.ts";

const ONE = { threads: 1 }, quiet = checkpointFor("pose");
const { mesh, skeleton } = arm(), { warnings: _, ...diagram } = await fitPrimitives(mesh, skeleton, ONE);
const puppet = await Puppet.of(diagram, await reconstruct(diagram, ONE), quiet);

Deno.test("the rest pose gives every number back, in arrays of its own", async () => {
  const posed = await poseDiagram(diagram, [...skeleton.positions], ONE);
  assert.deepEqual(posed, { ...diagram, warnings: [] });
  assert.notEqual(posed.primitives[0].triangles, diagram.primitives[0].triangles);
});

Deno.test("a bent arm keeps its volume, has no crack, and is a diagram that saves and reloads", async () => {
  for (const degrees of [60, 110]) {
    const positions = turnedAbout(skeleton.positions, [0, 0, 0], [0, 0, 1], degrees, [2]);
    const { warnings, diagram: posed, reconstruction: union } = await puppet.pose(positions, ONE, quiet);
    assert.deepEqual([warnings, topologyOf(union)], [[], { components: 1, genus: 0 }]);
    assert.ok(Math.abs(volumeOf(union) / volumeOf(mesh) - 1) < 0.04);
    // At 110° the skin alone folds the primitives, and opening the folds fills the crease.
    const { hausdorff, areaEps2 } = measure(puppet.surfaceAt(positions), union);
    assert.ok(degrees < 90 ? hausdorff < 0.01 : areaEps2 < 0.03, "no hidden triangle shows");
    for (const primitive of posed.primitives) assertPrimitive(elementAt(posed.skeleton, primitive.element), primitive);
    assert.deepEqual(posed.primitives[0], diagram.primitives[0], "the shoulder stays");
    const hand = turnedAbout(diagram.primitives[2].positions, [0, 0, 0], [0, 0, 1], degrees);
    assert.ok(greatestGap(posed.primitives[2].positions, hand) < 1e-12, "the hand turns rigidly");
    assert.deepEqual(await decodeDiagram(encodeDiagram(posed), "arm.msd"), posed);
  }
});

Deno.test("a longer bone stretches its primitive, and keeps its radii", () => {
  const { positions } = puppet.surfaceAt(skeleton.positions.with(6, 12)), rest = puppet.skin.solid.mesh.positions;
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
  const plate = await Puppet.of(rest, await reconstruct(rest, ONE), quiet);
  const move = (positions: Float64Array) => turnedAbout(positions, [5, -3, 2], [0.6, 0, 0.8], 140);
  (await plate.pose(move(sheet.positions), ONE, quiet)).diagram.primitives.forEach(({ positions, triangles }, i) => {
    assert.ok(greatestGap(positions, move(rest.primitives[i].positions)) < 1e-12);
    assert.deepEqual(triangles, rest.primitives[i].triangles);
  });
  const folded = await plate.pose(turnedAbout(sheet.positions, [0, 0, 0], [0, 1, 0], 40, [3]), ONE, quiet);
  assert.deepEqual(topologyOf(folded.reconstruction), { components: 1, genus: 0 });
});

Deno.test("a pose that folds the arm back on itself says so", async () => {
  const { warnings } = await puppet.pose(turnedAbout(skeleton.positions, [0, 0, 0], [0, 0, 1], 170, [2]), ONE, quiet);

  assert.match(
    warnings.join(),
    /more than one radius: v1 \([\d.]+% of its area.*shells and genus are .* at rest 1 and 0/,
  );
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
