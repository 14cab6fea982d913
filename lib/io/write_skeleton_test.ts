import assert from "node:assert/strict";
import { bytesOf } from "../repair/test_solids.ts";
import { PLYLoader } from "three/addons/loaders/PLYLoader.js";
import { validGlb, valuesOf } from "./gltf/test_glb.ts";
import { skeletonGlb } from "./gltf/write_glb.ts";
import { readMedialAxis } from "./read_medial.ts";
import { encodeSkeleton } from "./write_skeleton.ts";

// A face with a tail, and a vertex apart.
const skeleton = {
  positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 2, 0.1 + 0.2, 5, 5, 5),
  radii: Float64Array.of(0.25, 0.5, 0.25, 1e-9, 0.125),
  edges: Uint32Array.of(0, 1, 0, 2, 1, 2, 2, 3),
  faces: Uint32Array.of(0, 1, 2),
};

Deno.test("OBJ has lines only for edges in no face, and radii as comments", () => {
  const { text, warnings } = encodeSkeleton(skeleton, "obj");
  assert.deepEqual(text.match(/^[lf] .*/gm), ["l 3 4", "f 1 2 3"]);
  assert.ok(text.includes("\nv 0 2 0.30000000000000004\n# radius 1e-9\n"));
  assert.deepEqual(warnings, []);
});

Deno.test(".ma and JSON hold everything", () => {
  assert.deepEqual(readMedialAxis(bytesOf(encodeSkeleton(skeleton, "ma").text), "a.ma"), skeleton);
  const { vertices, radii, edges, faces } = JSON.parse(encodeSkeleton(skeleton, "json").text);
  assert.deepEqual([vertices.flat(), radii], [[...skeleton.positions], [...skeleton.radii]]);
  assert.deepEqual([edges, faces], [[[0, 1], [0, 2], [1, 2], [2, 3]], [[0, 1, 2]]]);
});

Deno.test("PLY and GLB hold the edges, the faces and the radii, as three.js reads them", async () => {
  const { text } = encodeSkeleton(skeleton, "ply"), loader = new PLYLoader();
  loader.setCustomPropertyNameMapping({ radius: ["radius"] });
  const ply = loader.parse(text);
  assert.deepEqual([Float32Array.from(ply.getAttribute("radius").array), [...ply.index.array]], [
    Float32Array.from(skeleton.radii),
    [0, 1, 2],
  ]);
  assert.ok(text.includes("element edge 4\n") && text.endsWith("\n0 1\n0 2\n1 2\n2 3\n"));

  const { scene } = await validGlb(await skeletonGlb(skeleton)), parts = scene.children[0].children;
  assert.deepEqual(parts.map(({ type }) => type), ["Points", "LineSegments", "Mesh"]);
  assert.deepEqual(parts.slice(1).map(({ geometry }) => [...geometry.index.array]), [[...skeleton.edges], [0, 1, 2]]);
  for (const { geometry: { attributes } } of parts) {
    assert.deepEqual(valuesOf(attributes._radius), Float32Array.from(skeleton.radii));
    assert.deepEqual(valuesOf(attributes.position), Float32Array.from(skeleton.positions));
  }
  const none = new Uint32Array();
  await validGlb(await skeletonGlb({ ...skeleton, edges: none, faces: none }));
});
