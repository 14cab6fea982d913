import assert from "node:assert/strict";
import { join } from "node:path";
import { Document, NodeIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS, KHRMaterialsUnlit } from "@gltf-transform/extensions";
import { encode } from "fast-png";
import validator from "gltf-validator";
import { testInFolder } from "../../cli/test_runs.ts";
import { saveRig } from "../../diagram/pose/rig.ts";
import { greatestGap, skeletonOf } from "../../diagram/pose/test_limbs.ts";
import { volumeOf } from "../../geometry/mesh.ts";
import { ball, mapped } from "../../geometry/test_shapes.ts";
import { distance, pointAt, unit, type Vec3 } from "../../geometry/vector.ts";
import { loadMesh } from "../files.ts";
import { parseMesh } from "../parse_mesh.ts";

const io = new NodeIO().registerExtensions(ALL_EXTENSIONS), { positions, triangles } = ball(2);
const PNG = encode({ width: 1, height: 1, data: Uint8Array.of(255, 0, 0, 255) });
const UV = new Float32Array(2 * positions.length / 3).map((_, i) => i / positions.length);
const COLOURS = Float32Array.from(positions, Math.abs), SKELETON = skeletonOf([[5, 0, 0], [5, 4, 0]], []);

/** A painted ball, stretched and shown twice, once mirrored. It has a morph, two animations and a camera. */
async function saveModel(path: string) {
  const document = new Document(), buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor("", buffer).setType(type).setArray(array);
  const points = accessor("VEC3", Float32Array.from(positions));
  const material = document.createMaterial("paint")
    .setBaseColorTexture(document.createTexture().setImage(PNG).setMimeType("image/png").setURI("red paint.png"))
    .setExtension("KHR_materials_unlit", document.createExtension(KHRMaterialsUnlit).createUnlit());
  const primitive = document.createPrimitive().setMaterial(material).setIndices(accessor("SCALAR", triangles))
    .setAttribute("POSITION", points).setAttribute("NORMAL", points.clone())
    .setAttribute("TEXCOORD_0", accessor("VEC2", UV)).setAttribute("COLOR_0", accessor("VEC3", COLOURS))
    .addTarget(document.createPrimitiveTarget().setAttribute("POSITION", points.clone()));
  const mesh = document.createMesh().addPrimitive(primitive).setWeights([0.25]);
  const left = document.createNode("left").setMesh(mesh).setScale([2, 1, 1]).setExtras({ part: 7 });
  const right = document.createNode("right").setMesh(mesh).setScale([-2, 1, 1]).setTranslation([0, 4, 0]);
  const stage = document.createNode("stage").setTranslation([5, 0, 0]).addChild(left).addChild(right)
    .addChild(document.createNode("camera").setCamera(document.createCamera()));
  document.createScene().addChild(stage);
  for (const [path, type, values] of [["weights", "SCALAR", [0, 1]], ["scale", "VEC3", [1, 1, 1, 2, 2, 2]]] as const) {
    const sampler = document.createAnimationSampler().setInput(accessor("SCALAR", Float32Array.of(0, 1)))
      .setOutput(accessor(type, Float32Array.from(values)));
    document.createAnimation(path).addSampler(sampler)
      .addChannel(document.createAnimationChannel().setSampler(sampler).setTargetNode(left).setTargetPath(path));
  }
  await io.write(path, document);
}

/** Rigs a model, and checks that the file is valid and shows the same surface. */
async function rigged(model: string, out: string) {
  const mesh = await loadMesh(model), warnings = await saveRig(out, mesh, SKELETON, { model });
  const bytes = await Deno.readFile(out), { issues } = await validator.validateBytes(bytes);
  assert.deepEqual(issues.messages.filter(({ severity }) => severity <= 1), []);
  const shown = await parseMesh(bytes, out);
  assert.ok(greatestGap(shown.positions, mesh.positions) < 1e-5);
  assert.ok(Math.abs(volumeOf(shown) / volumeOf(mesh) - 1) < 1e-5, "no part is inside out");
  return { warnings, root: (await io.readBinary(bytes)).getRoot() };
}

testInFolder(
  "a model keeps its appearance, names and morphs, and so does a rig that is rigged again",
  async (folder) => {
    const [model, first, second] = ["a.gltf", "b.glb", "c.glb"].map((name) => join(folder, name));
    await saveModel(model);
    const once = await rigged(model, first), twice = await rigged(first, second);
    assert.deepEqual(once.warnings, ["the movements of 1 animation are left out: new joints move the model"]);
    assert.deepEqual(twice.warnings, ["the model's own skin is replaced"]);
    for (const { root } of [once, twice]) {
      const nodes = new Map(root.listNodes().map((node) => [node.getName(), node]));
      const names = root.listNodes().map((node) => node.getName()).sort();
      assert.deepEqual(names, ["camera", "left", "right", "root", "stage", "v0", "v1"]);
      assert.deepEqual([nodes.get("left").getExtras(), nodes.get("stage").getExtras()], [{ part: 7 }, {}]);
      assert.deepEqual(root.listAnimations().map((one) => one.listChannels()[0].getTargetNode().getName()), ["left"]);
      for (const [name, side] of [["left", 1], ["right", -1]] as const) {
        const [primitive] = nodes.get(name).getMesh().listPrimitives(), material = primitive.getMaterial();
        assert.deepEqual(primitive.getAttribute("TEXCOORD_0").getArray(), UV);
        assert.deepEqual(primitive.getAttribute("COLOR_0").getArray(), COLOURS);
        assert.deepEqual(new Uint8Array(material.getBaseColorTexture().getImage()), new Uint8Array(PNG));
        assert.ok(material.getExtension("KHR_materials_unlit"));
        for (let v = 0; v < positions.length / 3; v++) {
          const [x, y, z] = pointAt(positions, v), normal = primitive.getAttribute("NORMAL").getElement(v, []);
          assert.ok(distance(normal as Vec3, unit([side * x / 2, y, z])) < 1e-6);
        }
      }
    }
  },
);

testInFolder(
  "another mesh's model, and an image that is missing or is some other file, are refused",
  async (folder) => {
    const [model, image, out] = ["a.gltf", "red paint.png", "b.glb"].map((name) => join(folder, name));
    await saveModel(model);
    const mesh = await loadMesh(model), larger = mapped(mesh, ([x, y, z]) => [x, y, 3 * z]);
    await assert.rejects(saveRig(out, larger, SKELETON, { model }), /the mesh is not that of the model/);
    await assert.rejects(saveRig(out, mesh, SKELETON, { modle: model }), /did you mean model/);
    await Deno.writeTextFile(image, "Notes of the user's, which are no picture.");
    await assert.rejects(saveRig(out, mesh, SKELETON, { model }), /"red paint.png" is not PNG/);
    await Deno.remove(image);
    await assert.rejects(saveRig(out, mesh, SKELETON, { model }), /"red paint.png" cannot be read/);
  },
);
