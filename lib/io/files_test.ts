import assert from "node:assert/strict";
import { assertFacts, assertRefused, BLOCK, block } from "../repair/test_solids.ts";
import { loadMedialAxis, loadMesh, readBytes, saveMesh, saveSkeleton, sparingInputs, writeFiles } from "./files.ts";
import { gltfBuffer, gltfText } from "./test_files.ts";

function testInFolder(name: string, test: (folder: string) => Promise<void>) {
  Deno.test(name, async () => {
    const folder = await Deno.makeTempDir();
    await test(folder).finally(() => Deno.remove(folder, { recursive: true }));
  });
}

testInFolder("meshes and skeletons are saved by extension, into new folders", async (folder) => {
  for (const name of ["a.obj", "a.PLY", "a.stl", "零件 #1.glb"]) {
    await saveMesh(`${folder}/new/${name}`, block());
    assertFacts(await loadMesh(`${folder}/new/${name}`), BLOCK);
  }
  const skeleton = {
    positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
    radii: Float64Array.of(1, 2, 3),
    edges: Uint32Array.of(0, 1, 1, 2, 0, 2),
    faces: new Uint32Array(),
  };
  assert.deepEqual(await saveSkeleton(`${folder}/a.ma`, skeleton), []);
  assert.deepEqual(await loadMedialAxis(`${folder}/a.ma`), skeleton);
  assert.match((await saveSkeleton(`${folder}/a.swc`, skeleton))[0], /dropped 1 edge/);
  await assertRefused(() => saveMesh(`${folder}/a.fbx`, block()), /a.fbx: .* must end in .obj, .ply, .stl, .glb/);
});

testInFolder("a glTF finds its buffer beside it", async (folder) => {
  await writeFiles(new Map([[`${folder}/a.gltf`, gltfText(block(), { buffers: [{ uri: "a.bin" }] })]]));
  await assertRefused(() => loadMesh(`${folder}/a.gltf`), /a.gltf: the buffer "a.bin" .*no such file/);
  await writeFiles(new Map([[`${folder}/a.bin`, gltfBuffer(block())]]));
  assertFacts(await loadMesh(`${folder}/a.gltf`), BLOCK);
});

testInFolder("what cannot be read is refused by name", async (folder) => {
  await assertRefused(() => readBytes(`${folder}/a\nb.obj`), /a\?b.obj: cannot read: no such file/);
  await assertRefused(() => readBytes(folder), /it is a folder/);
  await Deno.writeTextFile(`${folder}/huge.stl`, "");
  await Deno.truncate(`${folder}/huge.stl`, 2_000_000_001);
  await assertRefused(() => readBytes(`${folder}/huge.stl`), /huge.stl: 2,000,000,001 bytes, over the limit/);
});

testInFolder("a failed write leaves earlier files whole and nothing behind", async (folder) => {
  await writeFiles(new Map([[`${folder}/a`, "old"], [`${folder}/b/c`, "old"]]));
  for (const [path, message] of [["b", /b: cannot write: it is a folder/], ["a/d", /d: cannot write/]] as const) {
    await assertRefused(() => writeFiles(new Map([[`${folder}/a`, "new"], [`${folder}/${path}`, "new"]])), message);
    assert.equal(await Deno.readTextFile(`${folder}/a`), "old");
    assert.deepEqual([...Deno.readDirSync(folder)].map(({ name }) => name).sort(), ["a", "b"]);
  }
  await writeFiles(new Map([[`${folder}/a`, "new"]]));
  assert.equal(await Deno.readTextFile(`${folder}/a`), "new");
});

testInFolder("what a command has read is written under none of its names", async (folder) => {
  const path = `${folder}/in/a.obj`;
  await saveMesh(path, block());
  await Deno.link(path, `${folder}/hard.obj`);
  await Deno.symlink(path, `${folder}/soft.obj`);
  await Deno.symlink(`${folder}/in`, `${folder}/way`);
  const names = ["in/a.obj", "hard.obj", "soft.obj", "way/a.obj", "new/../in//a.obj"].map((name) =>
    `${folder}/${name}`
  );
  for (const input of names.slice(0, 4)) {
    await sparingInputs([], async () => {
      const mesh = await loadMesh(input);
      for (const name of names) await assertRefused(() => saveMesh(name, mesh), /it is an input/);
      await assertRefused(() => writeFiles(new Map(), [path]), /it is an input/);
    });
  }
  await saveMesh(path, await loadMesh(path));
});

testInFolder("wrong arguments and broken data are refused, and nothing is written", async (folder) => {
  const bar = { positions: [0, 0, 0, 1, 0, 0], radii: [1, NaN], edges: [0, 1], faces: [] };
  await assert.rejects(loadMesh("none.obj", { repiar: true }), /unknown option repiar; did you mean repair/);
  await assert.rejects(loadMesh(3), /must be a path, not 3/);
  await assert.rejects(saveMesh(block(), `${folder}/a.obj`), /must be a path, not an object/);
  await assert.rejects(saveMesh(`${folder}/a.obj`, { ...block(), triangles: [0, 1, 99] }), /index 99/);
  await assert.rejects(saveSkeleton(`${folder}/a.ma`, bar), /radius NaN/);
  assert.deepEqual([...Deno.readDirSync(folder)], []);
});
