import assert from "node:assert/strict";
import { OptionError } from "../base/errors.ts";
import { sameVertices } from "../geometry/coincident.ts";
import { compactMesh, joinMeshes, twinHalfedges } from "../geometry/mesh.ts";
import { assertFacts, assertRefused, BLOCK, block, moved, torus } from "../repair/test_solids.ts";
import { viewOf } from "./encoding.ts";
import { parseMesh } from "./parse_mesh.ts";
import { readMesh } from "./read_mesh.ts";
import { encodeMesh, encodeObjects, MESH_FORMATS, type MeshFormat } from "./write_mesh.ts";

Deno.test("each format reads back as the same solid", async () => {
  for (const format of MESH_FORMATS) assertFacts(await readMesh(await encodeMesh(block(), format), "unnamed"), BLOCK);
  await assertRefused(() => encodeMesh(block(), "fbx" as MeshFormat), /unknown mesh format "fbx"/, OptionError);
});

Deno.test("OBJ and PLY keep every bit", async () => {
  const mesh = moved(torus(40), ([x, y, z]) => [x + 1e6, 1e-7 * y, z]);
  for (const format of ["obj", "ply"] as const) {
    assert.deepEqual(await parseMesh(await encodeMesh(mesh, format), "a"), { ...mesh, warnings: [] });
  }
});

Deno.test("GLB keeps a shape that is far from the origin", async () => {
  const mesh = moved(block(), (p) => p.map((x) => x + 1e9));
  assert.deepEqual((await readMesh(await encodeMesh(mesh, "glb"), "a.glb")).positions, mesh.positions);
});

Deno.test("GLB keeps the small offset of a tiny shape", async () => {
  const mesh = moved(block(), (p) => p.map((x) => (x + 64) * 2 ** -30));
  assert.deepEqual((await readMesh(await encodeMesh(mesh, "glb"), "a.glb")).positions, mesh.positions);
});

Deno.test("an STL stays closed where vertices round to one point", async () => {
  // An edge of the torus has almost no length, and two tetrahedra all but touch at a corner.
  const ring = torus(8), { positions, triangles: [a, b] } = ring;
  positions.set(positions.slice(3 * a, 3 * a + 3).map((x) => x + 1e-12), 3 * b);
  const corner = (x) => ({
    positions: Float64Array.of(50 + x, 0, 0, 50, 1, 0, 50, 0, 1, 50, 0, 0).map((c, i) => i % 3 ? c * x : c + 1e-12 * x),
    triangles: x > 0
      ? Uint32Array.of(0, 1, 2, 3, 1, 0, 3, 2, 1, 3, 0, 2)
      : Uint32Array.of(2, 1, 0, 0, 1, 3, 1, 2, 3, 2, 0, 3),
  });
  const mesh = joinMeshes([ring, corner(1), corner(-1)]),
    read = await parseMesh(await encodeMesh(mesh, "stl"), "a.stl");
  const same = sameVertices(read.positions), welded = compactMesh(read.positions, read.triangles.map((v) => same[v]));
  assert.ok(!twinHalfedges(welded.triangles, welded.positions.length / 3).includes(-1));
  // Only that edge has gone, with one vertex and two triangles.
  assert.deepEqual([welded.positions.length, welded.triangles.length], [
    mesh.positions.length - 3,
    mesh.triangles.length - 6,
  ]);
});

Deno.test("STL has outward unit normals", async () => {
  const view = viewOf(await encodeMesh(block(), "stl"));
  assert.deepEqual([84, 88, 92].map((at) => view.getFloat32(at, true) + 0), [0, -1, 0]);
});

Deno.test("objects are numbered on from each other, and a name stays one word", async () => {
  const bytes = encodeObjects([{ name: "v0", mesh: block() }, { name: "a\nv 1 #", mesh: torus(4) }]);
  assert.deepEqual(new TextDecoder().decode(bytes).match(/^o .*/gm), ["o v0", "o a_v_1__"]);
  assert.deepEqual(await parseMesh(bytes, "a.obj"), { ...joinMeshes([block(), torus(4)]), warnings: [] });
});
