import assert from "node:assert/strict";
import { asMedialMesh, asMesh, asPoints } from "./schemas.ts";

const TRIANGLE = { positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], triangles: [0, 1, 2] };
const BAR = { positions: [0, 0, 0, 1, 0, 0], radii: [1, 1], edges: [0, 1], faces: [] };

Deno.test("other arrays are converted, and the right ones are not copied", () => {
  const mesh = asMesh({ ...TRIANGLE, positions: Float32Array.from(TRIANGLE.positions), name: "kept" });
  assert.deepEqual(mesh, {
    positions: Float64Array.from(TRIANGLE.positions),
    triangles: Uint32Array.of(0, 1, 2),
    name: "kept",
  });
  assert.equal(asMesh(mesh), mesh);
  assert.deepEqual(asMedialMesh(BAR).edges, Uint32Array.of(0, 1));
  assert.deepEqual(asPoints([1, 2, 3]), Float64Array.of(1, 2, 3));
});

Deno.test("bad geometry is refused with its place", () => {
  for (
    const [check, value, message] of [
      [asMesh, "hand.obj", /^the mesh must be an object with the fields positions, triangles, not "hand.obj"$/],
      [asMesh, Promise.resolve(), /await it first/],
      [asMesh, BAR, /^the mesh: triangles is missing$/],
      [asMesh, { ...TRIANGLE, positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0]] }, /positions must be one flat list/],
      [asMesh, { ...TRIANGLE, positions: TRIANGLE.positions.with(4, NaN) }, /vertex 1: the coordinate NaN/],
      [asMesh, { ...TRIANGLE, triangles: [0, 1, 3] }, /triangle 0: vertex index 3 is out of range/],
      [asMesh, { ...TRIANGLE, triangles: [0, 1, -1] }, /vertex index -1/],
      [asMesh, { ...TRIANGLE, triangles: [] }, /no surface/],
      [asMedialMesh, { ...BAR, radii: [1] }, /needs vertices/],
      [asMedialMesh, { ...BAR, radii: [1, NaN] }, /vertex 1: the radius NaN/],
      [asMedialMesh, { ...BAR, edges: [0, 2] }, /edge 0: vertex index 2/],
      [asMedialMesh, { ...BAR, faces: [0, 1, 0] }, /face 0: it repeats a vertex/],
      [asPoints, [1, 2], /^points must be one flat list/],
      [asPoints, [1, 2, Infinity], /point 0: the coordinate Infinity/],
    ]
  ) assert.throws(() => check(value), { name: /ShapeError|OptionError/, message });
});
