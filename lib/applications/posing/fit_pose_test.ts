import assert from "node:assert/strict";
import { arm, greatestGap, turnedAbout } from "../../diagram/pose/test_limbs.ts";
import { box } from "../../geometry/test_shapes.ts";
import { fitPose } from "./fit_pose.ts";

const { mesh, skeleton } = arm();
const move = (positions: Float64Array) => turnedAbout(positions, [3, 1, 2], [0, 0.6, 0.8], 120);

Deno.test("the fit finds an elbow's bend, and far outdoes a rigid motion", async () => {
  const forearm = [...Array(mesh.positions.length / 3).keys()].filter((v) => mesh.positions[3 * v] > 0);
  const target = { ...mesh, positions: turnedAbout(mesh.positions, [0, 0, 0], [0, 0, 1], 60, forearm) };
  const { positions, error, rigidError } = await fitPose(mesh, skeleton, target);
  assert.ok(greatestGap(positions, turnedAbout(skeleton.positions, [0, 0, 0], [0, 0, 1], 60, [2])) < 0.15);
  assert.ok(error < 0.5 && rigidError > 5, `${error}, ${rigidError}`);
});

Deno.test("a rigid motion is found exactly", async () => {
  // A straight skeleton cannot show a turn about itself.
  const kinked = { ...skeleton, positions: skeleton.positions.with(4, 0.3) };
  const { positions, error, rigidError } = await fitPose(mesh, kinked, { ...mesh, positions: move(mesh.positions) });
  assert.ok(Math.max(greatestGap(positions, move(kinked.positions)), error, rigidError) < 1e-9);
});

Deno.test("options that do not fit are refused", async () => {
  await assert.rejects(fitPose(mesh, skeleton, box(), { align: false }), /a place for each vertex/);
  await assert.rejects(fitPose(mesh, skeleton, mesh, { landmarks: [[0, 0]] }), /need align: true/);
  await assert.rejects(fitPose(mesh, skeleton, mesh, { aling: true }), /unknown option aling/);
});
