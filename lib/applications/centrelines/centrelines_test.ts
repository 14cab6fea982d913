import assert from "node:assert/strict";
import { circle, sweep } from "../../examples/sweep.ts";
import { tubes } from "../../examples/tubes.ts";
import { joinMeshes } from "../../geometry/mesh.ts";
import { clearance, solidOf } from "../../geometry/solid.ts";
import { ball, box, capsule, mapped, torus } from "../../geometry/test_shapes.ts";
import { pointAt, scale } from "../../geometry/vector.ts";
import { centredCurves, findCentrelines } from "./centrelines.ts";
import { between, lengthOf } from "./curves.ts";

const near = (value, wanted, slack) => assert.ok(Math.abs(value - wanted) <= slack, `${value} is not ${wanted}`);

/** Centres a skeleton that is given, so that the test does not depend on the search. */
async function centre(mesh, points, edges, warnings = []) {
  const solid = solidOf(mesh), radii = Float64Array.from(points, (p) => clearance(solid, p));
  const positions = Float64Array.from(points.flat());
  const skeleton = { positions, radii, edges: Uint32Array.from(edges.flat()), faces: new Uint32Array() };
  const curves = await centredCurves({ solid, skeleton, medialAxis: skeleton }, async () => {}, warnings);
  for (const curve of curves) {
    curve.slice(1).forEach((b, i) => assert.ok(between(b, curve[i]) <= Math.min(b.radius, curve[i].radius) / 2));
  }
  return curves;
}

/** Along z from 0 to 30, with flat ends. */
function tube(radiusAt) {
  const rings = Array.from({ length: 61 }, (_, i) => circle([0, 0, i / 2], [0, 0, 1], [1, 0, 0], radiusAt(i / 2), 24));
  return sweep(rings, [[0, 0, 0], [0, 0, 30]]);
}

Deno.test("a narrowing between two vertices of the skeleton gets its radius, at any scale", async () => {
  for (const s of [1e-6, 1, 1e6]) {
    const mesh = mapped(tube((z) => 2 - 1.4 * Math.exp(-(((z - 12) / 4) ** 2))), (p) => scale(p, s));
    const [curve, ...others] = await centre(mesh, [[0.4 * s, 0, 5 * s], [0, 0.3 * s, 29.5 * s]], [[0, 1]]);
    const neck = curve.reduce((a, b) => b.radius < a.radius ? b : a);
    assert.equal(others.length, 0);
    near(neck.radius / s, 0.6, 0.02);
    near(neck.centre[2] / s, 12, 0.3);
    near(lengthOf(curve) / s, 26, 1.5);
  }
});

Deno.test("in a flat vessel, a skeleton that doubles back and forks into the corners gives one straight line", async () => {
  const points = [[0, 0, 4], [2.5, 0, 18], [-2.5, 0, 14], [0, 0, 26], [3, 0, 0.5], [-3, 0, 0.5], [3, 0, 29.5]];
  const edges = [[0, 1], [1, 2], [2, 3], [0, 4], [0, 5], [3, 6]];
  const oval = mapped(tube(() => 1), ([x, y, z]) => [4 * x, 1.3 * y, z]);
  const slab = mapped(tube(() => 1), ([x, y, z]) => [x + (x < 0 ? -3 : 3), y, z]);
  for (const mesh of [oval, slab]) {
    const curves = await centre(mesh, points, edges);
    assert.equal(curves.length, 1);
    near(lengthOf(curves[0]), 27, 1.5);
    for (const { centre: [x, y] } of curves[0]) near(Math.hypot(x, y), 0, 0.4);
  }
});

Deno.test("a ring is one closed branch, and a loop shorter than the girth is left out", async () => {
  const corners = [0, 1, 2, 3, 4, 5].map((k) => [Math.cos(k * Math.PI / 3), Math.sin(k * Math.PI / 3), 0.05]);
  const [ring, ...others] = await centre(torus(), corners, corners.map((_, k) => [k, (k + 1) % 6]));
  assert.ok(ring[0] === ring.at(-1) && others.length === 0);
  near(lengthOf(ring), 2 * Math.PI, 0.1);

  const warnings = [], points = [[0, 0, 2], [0, 0, 14], [0, 0, 16], [0, 0, 28], [1.8, 0, 15]];
  const curves = await centre(tube(() => 2), points, [[0, 1], [1, 2], [2, 3], [1, 4], [4, 2]], warnings);
  assert.deepEqual([curves.length, warnings], [1, ["left out 1 loop shorter than the vessel's girth"]]);
  for (const { radius } of curves[0]) near(radius, 2, 0.11);
});

Deno.test("a cavity is filled, with the part inside it, and a ball is a branch of one point", async () => {
  const sized = (s) => mapped(ball(2), (p) => scale(p, s));
  const apart = mapped(ball(), ([x, y, z]) => [x, y + 4, z]);
  const found = await findCentrelines(joinMeshes([capsule(), sized(-0.6), sized(0.3), apart]));
  const [long, lone, ...others] = found.branches;
  assert.deepEqual([found.warnings, others], [["filled 1 cavity; radii are measured to the outer wall"], []]);
  near(long.length, 8, 0.5);
  near(long.tortuosity, 1, 0.01);
  near(long.minRadius, 1, 0.06);
  assert.deepEqual([lone.length, lone.tortuosity, lone.from], [0, NaN, lone.to]);
  near(lone.meanRadius, 1, 0.05);
  for (const { x, y, z, vertex } of found.points) assert.deepEqual(pointAt(found.positions, vertex), [x, y, z]);
});

Deno.test("a side branch as long as it is wide is found, and a bump is none", async () => {
  const stub = (x, height) => [[x, 0, 0, 0.5], [x, 0.5 + height, 0, 0.5]];
  const found = await findCentrelines(
    await tubes("T", [[[-4, 0, 0, 1], [4, 0, 0, 1]], stub(-1, 1), stub(2, 0.4)], 0.2),
  );
  assert.equal(found.branches.length, 3);
  const side = found.points.filter(({ branch }) => branch === 2);
  near(side[0].y, 0, 0.15);
  near(side.at(-1).x, -1, 0.1);
  near(side.at(-1).y, 1.5, 0.2);
  near(side.at(-1).radius, 0.5, 0.07);
});

Deno.test("bad arguments are refused", async () => {
  await assert.rejects(findCentrelines("vessel.obj"), /not "vessel.obj"/);
  await assert.rejects(findCentrelines(box(), { sed: 1 }), /unknown option sed/);
});
