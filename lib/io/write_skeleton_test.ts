import assert from "node:assert/strict";
import { bytesOf } from "../repair/test_solids.ts";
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
