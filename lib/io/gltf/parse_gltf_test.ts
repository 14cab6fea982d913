import assert from "node:assert/strict";
import { bounds } from "../../geometry/mesh.ts";
import { assertFacts, assertRefused, BLOCK, block, bytesOf, meshOf } from "../../repair/test_solids.ts";
import { readMesh } from "../read_mesh.ts";
import { gltfBuffer, gltfText } from "../test_files.ts";
import { encodeMesh } from "../write_mesh.ts";

const read = (changes: object, mesh = block()) => readMesh(bytesOf(gltfText(mesh, changes)), "a.gltf");

Deno.test("nested node transforms apply, and a mirrored node stays outward", async () => {
  const nodes = [
    { translation: [1e7 + 0.25, 0, 0], rotation: [0, 0, 1, 0], children: [1] },
    { mesh: 0, scale: [1, 1, -2] },
  ];
  const mesh = await read({ nodes });
  assertFacts(mesh, { volume: 6, repairs: [] });
  assert.deepEqual(bounds(mesh.positions).min, [1e7 - 1.75, -2, -2]);
});

Deno.test("each instance in the scene is a part, and nodes outside it are not", async () => {
  const nodes = [{ mesh: 0 }, { mesh: 0, matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1] }, { mesh: 0 }];
  assertFacts(await read({ nodes, scenes: [{ nodes: [0, 1] }] }), { components: 2, volume: 6, repairs: [] });
});

Deno.test("a matrix may shear, and a node that it collapses shows nothing", async () => {
  const shear = [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], zero = new Array(16).fill(0).with(12, 1e9);
  const sheared = await read({ nodes: [{ matrix: shear, children: [1] }, { mesh: 0, scale: [-1, 1, 1] }] });
  assertFacts(sheared, { volume: 3, repairs: [] });
  assert.deepEqual(bounds(sheared.positions).min, [-2, 0, 0]);
  for (const hidden of [{ matrix: zero }, { scale: [0, 0, 0], translation: [1e9, 0, 0] }]) {
    const nodes = [{ mesh: 0 }, { ...hidden, children: [2] }, { mesh: 0 }];
    assertFacts(await read({ nodes, scenes: [{ nodes: [0, 1] }] }), { ...BLOCK, repairs: [] });
  }
  await assertRefused(
    () => read({ nodes: [{ mesh: 0, matrix: [1] }] }),
    /node 0: its matrix must be a list of length 16/,
  );
});

Deno.test("if the default scene has no mesh, the nodes of another are read", async () => {
  const nodes = [{ mesh: 0, scale: [2, 3, 4] }, {}];
  for (const [scenes, instead] of [[[{}, { nodes: [0] }], "scene 1"], [[{ nodes: [1] }], "the whole file"]]) {
    const warnings = [`the default scene has no mesh, so ${instead} was read`];
    assertFacts(await read({ nodes, scenes, scene: 0 }), { volume: 72, warnings });
  }
});

Deno.test("a mirrored node within another is solid, not a cavity", async () => {
  const nodes = [{ mesh: 0 }, { mesh: 0, scale: [-0.1, 0.1, 0.1], translation: [0.5, 0.3, 0.3] }];
  assertFacts(await read({ nodes, scenes: [{ nodes: [0, 1] }] }), BLOCK);
});

Deno.test("strips are read, mirrored or not", async () => {
  const tetrahedron = meshOf([[0, 0, 0], [0, 1, 0], [1, 0, 0], [0, 0, 1]], [[0, 1, 2, 3, 0, 1]]);
  const meshes = [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1, mode: 5 }] }];
  for (const x of [1, -1]) {
    assertFacts(await read({ meshes, nodes: [{ mesh: 0, scale: [x, 1, 1] }] }, tetrahedron), {
      volume: 1 / 6,
      repairs: [],
    });
  }
});

Deno.test("missing textures do not matter", async () => {
  const images = [{ uri: "absent.png" }];
  assertFacts(await read({ images, textures: [{ source: 0 }], extensionsRequired: ["KHR_texture_basisu"] }), BLOCK);
});

Deno.test("buffers come only from relative paths", async () => {
  const asked: string[] = [];
  const readWith = (uri: string) =>
    readMesh(bytesOf(gltfText(block(), { buffers: [{ uri }] })), "a.gltf", {}, (path) => {
      asked.push(path);
      return Promise.resolve(gltfBuffer(block()));
    });
  assertFacts(await readWith("data/a%20b.bin"), BLOCK);
  for (const uri of ["https://buffers.invalid/a.bin", "/a.bin", "%2Fa.bin", "file:a.bin"]) {
    await assertRefused(() => readWith(uri), /not a relative path/);
  }
  assert.deepEqual(asked, ["data/a b.bin"]);
  await assertRefused(() => read({ buffers: [{ uri: "a.bin" }] }), /separate file/);
});

Deno.test("damaged glTF is refused", async () => {
  const glb = await encodeMesh(block(), "glb");
  await assertRefused(() => readMesh(glb.slice(0, -8), "a.glb"), /^a.glb: truncated at byte/);
  await assertRefused(() => readMesh(bytesOf('{"asset":'), "a.gltf"), /^a.gltf: damaged glTF/);
  await assertRefused(() => read({ extensionsRequired: ["EXT_unheard_of"] }), /EXT_unheard_of is not read/);
  await assertRefused(() => read({ nodes: [{ children: [1] }, { children: [0] }] }), /node 0: it is its own ancestor/);
  await assertRefused(() => read({ accessors: [{ count: 2e9, type: "VEC3", componentType: 5126 }] }), /over the limit/);
  await assertRefused(() => read({}, meshOf([[0, 0, 0]], [[0, 1, 2]])), /mesh 0: vertex index 1 is out of range/);
});

Deno.test("quantized and sparse accessors are decoded", async () => {
  // Four corners as padded bytes, the last given only as a sparse value, then its index and the triangles.
  const data = [0, 0, 0, 0, 0, 255, 0, 0, 255, 0, 0, 0, 0, 0, 0, 0, 0, 0, 255, 3, 0, 1, 2, 1, 3, 2, 2, 3, 0, 3, 1, 0];
  const sparse = {
    count: 1,
    values: { bufferView: 1 },
    indices: { bufferView: 1, byteOffset: 3, componentType: 5121 },
  };
  const mesh = await read({
    extensionsRequired: ["KHR_mesh_quantization"],
    buffers: [{ uri: `data:application/octet-stream;base64,${btoa(String.fromCharCode(...data))}` }],
    bufferViews: [{ buffer: 0, byteLength: 16, byteStride: 4 }, { buffer: 0, byteOffset: 16, byteLength: 16 }],
    accessors: [
      { bufferView: 0, componentType: 5121, normalized: true, type: "VEC3", count: 4, sparse },
      { bufferView: 1, byteOffset: 4, componentType: 5121, type: "SCALAR", count: 12 },
    ],
  });
  assertFacts(mesh, { vertices: 4, volume: 1 / 6, repairs: [] });
});

Deno.test("an accessor's offset does not apply to its sparse data", async () => {
  // A spare corner and four real ones, the new last corner, its index, and the triangles.
  const corners = [9, 9, 9, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1], faces = [0, 1, 2, 1, 3, 2, 2, 3, 0, 3, 1, 0];
  const data = Uint8Array.of(...corners, 0, 0, 5, 3, ...faces),
    view = (byteOffset: number, byteLength: number) => ({ buffer: 0, byteOffset, byteLength });
  const sparse = { count: 1, values: { bufferView: 1 }, indices: { bufferView: 2, componentType: 5121 } };
  const mesh = await read({
    buffers: [{ uri: `data:application/octet-stream;base64,${data.toBase64()}` }],
    bufferViews: [view(0, 15), view(15, 3), view(18, 1), view(19, 12)],
    accessors: [
      { bufferView: 0, byteOffset: 3, componentType: 5121, type: "VEC3", count: 4, sparse },
      { bufferView: 3, componentType: 5121, type: "SCALAR", count: 12 },
    ],
  });
  assertFacts(mesh, { volume: 5 / 6 });
});
