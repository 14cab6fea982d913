import assert from "node:assert/strict";
import { OptionError } from "../base/errors.ts";
import { joinMeshes } from "../geometry/mesh.ts";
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

Deno.test("STL has outward unit normals", async () => {
  const view = viewOf(await encodeMesh(block(), "stl"));
  assert.deepEqual([84, 88, 92].map((at) => view.getFloat32(at, true) + 0), [0, -1, 0]);
});

Deno.test("objects are numbered on from each other, and a name stays one word", async () => {
  const bytes = encodeObjects([{ name: "v0", mesh: block() }, { name: "a\nv 1 #", mesh: torus(4) }]);
  assert.deepEqual(new TextDecoder().decode(bytes).match(/^o .*/gm), ["o v0", "o a_v_1__"]);
  assert.deepEqual(await parseMesh(bytes, "a.obj"), { ...joinMeshes([block(), torus(4)]), warnings: [] });
});
