import assert from "node:assert/strict";
import { type Accessor, Document, type GLTF, WebIO } from "@gltf-transform/core";
import { EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression } from "@gltf-transform/extensions";
// @ts-types="@types/draco3dgltf"
import draco from "draco3dgltf";
import { MeshoptEncoder } from "meshoptimizer";
import { bounds } from "../../geometry/mesh.ts";
import { assertFacts, assertRefused, BLOCK, block, bytesOf, pointsOf } from "../../repair/test_solids.ts";
import { headOf } from "../encoding.ts";
import { readMesh } from "../read_mesh.ts";

/** A document that shows the block, and a way to add data to it. */
function scene() {
  const document = new Document(), buffer = document.createBuffer();
  const data = (type: GLTF.AccessorType, array: Parameters<Accessor["setArray"]>[0]) =>
    document.createAccessor("", buffer).setType(type).setArray(array);
  const perVertex = (type: GLTF.AccessorType, values: (p: number[]) => number[]) =>
    data(type, Float32Array.from(pointsOf(block()).flatMap(values)));
  const primitive = document.createPrimitive().setAttribute("POSITION", perVertex("VEC3", (p) => p))
    .setIndices(data("SCALAR", Uint16Array.from(block().triangles)));
  const mesh = document.createMesh().addPrimitive(primitive), node = document.createNode().setMesh(mesh);
  return { document, data, perVertex, primitive, mesh, node, root: document.createScene().addChild(node) };
}

const writer = new WebIO().registerExtensions([EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression]);
const read = async (document: Document) => await readMesh(await writer.writeBinary(document), "a.glb");

Deno.test("a mesh's default morph weights apply, and its node's override them", async () => {
  const { document, perVertex, primitive, mesh, node } = scene();
  primitive.addTarget(
    document.createPrimitiveTarget().setAttribute("POSITION", perVertex("VEC3", ([, , z]) => [0, 0, z])),
  );
  mesh.setWeights([0.5]);
  assertFacts(await read(document), { volume: 4.5, warnings: [] });
  node.setWeights([2]);
  assertFacts(await read(document), { volume: 9 });
});

Deno.test("a skin's joints and inverse bind matrices pose the mesh, and its own node does not", async () => {
  const { document, data, perVertex, primitive, node, root } = scene();
  const hip = document.createNode().setTranslation([10, 0, 0]), head = document.createNode().setTranslation([0, 0, 4]);
  const doubling = [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1];
  const skin = document.createSkin().addJoint(hip).addJoint(head)
    .setInverseBindMatrices(data("MAT4", Float32Array.of(...doubling, ...doubling)));
  root.addChild(hip.addChild(head));
  node.setSkin(skin).setScale([7, 7, 7]);
  const joints = data("VEC4", Uint8Array.from(pointsOf(block()).flatMap(() => [0, 1, 0, 0])));
  primitive.setAttribute("JOINTS_0", joints).setAttribute(
    "WEIGHTS_0",
    perVertex("VEC4", ([, , z]) => [1 - z / 2, z / 2, 0, 0]),
  );
  assert.deepEqual(bounds((await read(document)).positions), { min: [10, 0, 0], max: [14, 4, 4], size: 4 });
  joints.setElement(0, [5, 0, 0, 0]);
  await assertRefused(() => read(document), /mesh 0, vertex 0: its skin has no joint 5/);
});

Deno.test("instances are placed within their node, and counted before they are made", async () => {
  const { document, data, perVertex, primitive, node } = scene();
  const instances = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh()
    .setAttribute("TRANSLATION", data("VEC3", Float32Array.of(0, 0, 0, 9, 0, 0)))
    .setAttribute("ROTATION", data("VEC4", Float32Array.of(0, 0, 0, 1, 0, 0, 1, 0)))
    .setAttribute("SCALE", data("VEC3", Float32Array.of(1, 1, 1, 1, 1, -2)));
  node.setScale([2, 1, 1]).setExtension("EXT_mesh_gpu_instancing", instances);
  const mesh = await read(document);
  assertFacts(mesh, { components: 2, volume: 18, repairs: [] });
  assert.deepEqual(bounds(mesh.positions), { min: [0, -2, -2], max: [18, 2, 1], size: 18 });
  for (const key of instances.listSemantics()) instances.setAttribute(key, null);
  instances.setAttribute("TRANSLATION", data("VEC3", new Float32Array(3 * 6000)));
  primitive.setAttribute("POSITION", perVertex("VEC3", () => new Array(1500).fill(0)));
  await assertRefused(() => read(document), /vertices, over the limit/);
});

Deno.test("Draco is decoded", async () => {
  const { document, perVertex, primitive } = scene();
  primitive.setAttribute("TEXCOORD_0", perVertex("VEC2", ([x, y]) => [x / 2, y / 2]));
  document.createExtension(KHRDracoMeshCompression).setRequired(true);
  writer.registerDependencies({ "draco3d.encoder": await draco.createEncoderModule() });
  const bytes = await writer.writeBinary(document);
  assertFacts(await readMesh(bytes, "a.glb"), BLOCK, 1e-3);
  bytes.fill(255, headOf(bytes, bytes.length).indexOf("DRACO") + 8);
  await assertRefused(() => readMesh(bytes, "a.glb"), /^a.glb: damaged glTF/);
});

Deno.test("meshopt is decoded under both its names, up to a limit", async () => {
  const { document } = scene();
  document.createExtension(EXTMeshoptCompression).setRequired(true);
  await MeshoptEncoder.ready;
  writer.registerDependencies({ "meshopt.encoder": MeshoptEncoder });
  assertFacts(await read(document), BLOCK);
  const { json, resources } = await writer.writeJSON(document), text = JSON.stringify(json);
  const readText = (text: string) => readMesh(bytesOf(text), "a.gltf", {}, (path) => Promise.resolve(resources[path]));
  assertFacts(await readText(text.replaceAll("EXT_meshopt", "KHR_meshopt")), BLOCK);
  await assertRefused(() => readText(text.replaceAll('"count":60', '"count":2e9')), /unpacked bytes, over the limit/);
});
