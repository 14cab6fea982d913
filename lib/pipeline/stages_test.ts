import assert from "node:assert/strict";
import { implicitFunction } from "../diagram/implicit_function.ts";
import { countsOf, measure } from "../diagram/metrics.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { vertexElements } from "../diagram/vertex_elements.ts";
import { homology } from "../geometry/homology.ts";
import { solidOf } from "../geometry/solid.ts";
import { shells } from "../geometry/mesh.ts";
import { ball, box, capsule, mapped, subdivided, torus, triangleKeys } from "../geometry/test_shapes.ts";
import { skeletonFromSites } from "./sites.ts";
import { fitPrimitives, measuredInside, medialAxis } from "./stages.ts";

const stick = (from, to) => ({
  positions: Float64Array.from([...from, ...to]),
  radii: new Float64Array(2),
  edges: Uint32Array.of(0, 1),
  faces: new Uint32Array(),
});
const unite = (...primitives) => reconstruct({ primitives });

Deno.test("the stages can be called one by one", async () => {
  const mesh = torus(),
    sites = [0, 1, 2, 3, 4, 5].map((k) => [Math.cos(k * Math.PI / 3), Math.sin(k * Math.PI / 3), 0]);
  const diagram = await fitPrimitives(mesh, skeletonFromSites(mesh, await medialAxis(mesh), sites));
  assert.deepEqual({ ...countsOf(diagram), c: 0 }, { v: 6, e: 6, f: 0, d: 12, c: 0 });
  assert.ok(measure(mesh, await reconstruct(diagram)).hausdorff < 1e-3);
});

Deno.test("a skeleton drawn by hand is wrapped, and gives an implicit function and a vertex map", async () => {
  const mesh = capsule(8), diagram = await fitPrimitives(mesh, stick([-3.9, 0, 0], [3.9, 0, 0]), { threads: 1 });
  const implicit = implicitFunction(diagram), owners = vertexElements(mesh, diagram);
  for (const [p, value] of [[[0, 0.5, 0], -0.5], [[0, 0, 3], 2], [[6, 0, 0], 1], [[0, 0, 0], -1]]) {
    assert.ok(Math.abs(implicit(...p) - value) < 0.03, `${p}: ${implicit(...p)}`);
  }
  const ownerAt = (x) => owners[mesh.positions.findIndex((value, i) => i % 3 === 0 && value === x) / 3];
  assert.deepEqual([-5, 0, 5].map(ownerAt), [0, 2, 1]);
});

Deno.test("a skeleton that leaves the shape is pulled inside, and says how far", async () => {
  const mesh = torus(), solid = solidOf(mesh);
  const face = { ...stick([1.5, 0, 0], [-0.5, 0.8, 0]), faces: Uint32Array.of(0, 1, 2), radii: new Float64Array(3) };
  face.positions = Float64Array.of(...face.positions, -0.5, -0.8, 0);
  face.edges = Uint32Array.of(0, 1, 1, 2, 0, 2);
  for (const [given, loops, said] of [[stick([-1, 0, 0], [1, 0, 0]), 0, /e0_1.* its 3$/], [face, 1, /v0.*left out$/]]) {
    const { skeleton, warnings } = await fitPrimitives(mesh, given, { refine: false, fit: { directions: 20 } });
    assert.deepEqual(measuredInside(solid, skeleton, ""), skeleton);
    assert.deepEqual(homology(skeleton).betti, [1, loops, 0]);
    assert.match(warnings[0], /pulled inside by up to \d+% of the size/);
    assert.match(warnings[0], said);
  }
});

Deno.test("coincident primitives unite to the very same triangles", async () => {
  assert.deepEqual(triangleKeys(await unite(ball(), ball(), ball())), triangleKeys(ball()));
});

Deno.test("the union keeps a void that the primitives enclose", async () => {
  const wall = (axis, side) =>
    mapped(box(), (p) => p.map((x, k) => k === axis ? 0.4 * x + side : (2.2 + 0.01 * axis + 0.003 * side) * x));
  const volumes = shells(await unite(...[0, 1, 2].flatMap((axis) => [wall(axis, -1), wall(axis, 1)]))).map((
    { volume },
  ) => volume);
  assert.equal(volumes.length, 2);
  assert.ok(Math.abs(Math.min(...volumes) + 1.6 ** 3) < 1e-9);
});

Deno.test("errors are percent of the longest side, by vertex and by area", () => {
  const { eps1, eps2, eps, areaEps1, hausdorff } = measure(box(2, 2, 2), box(2.2, 2.2, 2.2));
  assert.deepEqual(
    [eps1, areaEps1, eps2, eps, hausdorff].map((x) => x.toFixed(6)),
    [5, 5, ...Array(3).fill(5 * Math.sqrt(3))].map((x) => x.toFixed(6)),
  );
  // Vertices that lie on the target hide a dent from eps1, but not from the area error.
  const dented = mapped(subdivided(box()), (p) => p.map((x) => p.filter((y) => y === 0).length === 2 ? x / 2 : x));
  assert.ok(measure(box(), dented).eps1 === 0 && measure(box(), dented).areaEps1 > 1);
});
