import assert from "node:assert/strict";
import { checkpointFor } from "../base/progress.ts";
import { Complex } from "../geometry/complex.ts";
import { homology } from "../geometry/homology.ts";
import { joinMeshes } from "../geometry/mesh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { solidOf, staysInside } from "../geometry/solid.ts";
import { ball, hollowBall, mapped, plate, torus } from "../geometry/test_shapes.ts";
import { unionOf } from "../geometry/union/manifold.ts";
import { pointAt } from "../geometry/vector.ts";
import { adoptMedialAxis, computeMedialAxis } from "./medial_axis.ts";
import { matchTopology } from "./match_topology.ts";

const checkpoint = checkpointFor("medial");

function assertSound(solid, axis, betti) {
  assert.deepEqual(homology(axis).betti, betti);
  for (const s of Complex.of(axis).simplices()) {
    const corners = s.map((v) => pointAt(axis.positions, v));
    assert.ok(s.length === 1 ? windingNumber(solid.bvh, corners[0]) === 1 : staysInside(solid, corners));
  }
}

async function axisOf(mesh, betti) {
  const solid = solidOf(mesh), axis = await computeMedialAxis(solid, 1, checkpoint);
  assertSound(solid, axis, betti);
  return Array.from(axis.radii, (radius, v) => [...pointAt(axis.positions, v), radius]);
}

const ring = (count) => ({
  positions: Float64Array.from(
    { length: 3 * count },
    (_, i) => [Math.cos, Math.sin, () => 0][i % 3](2 * Math.PI * (i / 3 | 0) / count),
  ),
  radii: new Float64Array(count).fill(0.3),
  edges: Uint32Array.from({ length: 2 * count }, (_, i) => (i + 1 >> 1) % count),
  faces: new Uint32Array(),
});

Deno.test("a torus's axis is its core circle", async () => {
  for (const [x, y, z, radius] of await axisOf(torus(), [1, 1, 0])) {
    assert.ok(Math.hypot(Math.hypot(x, y) - 1, z) < 0.04 && radius > 0.25);
  }
});

Deno.test("a plate's axis is its middle plane, away from the rim", async () => {
  const inner = (await axisOf(plate(), [1, 0, 0])).filter(([x, y]) => Math.abs(x) < 0.4 && Math.abs(y) < 0.3);
  assert.ok(inner.length > 100 && inner.every(([, , z]) => Math.abs(z) < 0.006));
});

Deno.test("a cavity is wrapped in a closed sheet", () => axisOf(hollowBall(), [1, 0, 1]));

Deno.test("a part and a handle far finer than the samples are still found", async () => {
  const crumb = mapped(ball(1), ([x, y, z]) => [2 + x / 1000, y / 1000, z / 1000]);
  const wire = mapped(torus(0.02, 12, 4), ([x, y, z]) => [1 + x / 100, y / 100 + 0.001, z / 100 + 0.002]);
  await axisOf(joinMeshes([await unionOf([ball(), wire]), crumb]), [2, 1, 0]);
});

Deno.test("the collar alone gives every loop, through long thin triangles and sharp creases", async () => {
  const none = { ...ring(0), edges: new Uint32Array() };
  const hoops = [0, 1, 2].map((k) =>
    mapped(torus(0.3, 5, 3), ([x, y, z]) => [x + 1.7 * k, y + 0.01 * k, z / 2000 + k * 1e-5])
  );
  const solid = solidOf(await unionOf(hoops));
  assert.ok(solid.betti[1] >= 3);
  assertSound(solid, await matchTopology(solid, none, checkpoint), solid.betti);
});

Deno.test("a broken loop is closed, and a loop round no handle is not kept", async () => {
  const broken = { ...ring(24), edges: ring(24).edges.slice(2) };
  assertSound(solidOf(torus()), await matchTopology(solidOf(torus()), broken, checkpoint), [1, 1, 0]);
  const disc = solidOf(mapped(ball(), ([x, y, z]) => [2 * x, 2 * y, z]));
  assertSound(disc, await matchTopology(disc, ring(60), checkpoint), [1, 0, 0]);
});

Deno.test("a cavity that the axis does not enclose gets a cage, tied to the axis", async () => {
  const solid = solidOf(hollowBall(0.05)), centre = { ...ring(1), positions: Float64Array.of(0.5, 0, 0) };
  assertSound(solid, await matchTopology(solid, { ...centre, edges: new Uint32Array() }, checkpoint), [1, 0, 1]);
});

Deno.test("an axis made elsewhere is taken as it is, and refused if it lies elsewhere", async () => {
  const { axis, outside } = await adoptMedialAxis(solidOf(torus()), ring(24), checkpoint);
  assert.deepEqual([axis.radii.length, axis.edges.length, outside], [24, 48, 0]);
  await assert.rejects(
    adoptMedialAxis(solidOf(plate()), ring(24), checkpoint),
    /does not lie in the mesh: 24 of its 24/,
  );
});
