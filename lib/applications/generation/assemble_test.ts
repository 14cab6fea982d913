import assert from "node:assert/strict";
import { OptionError } from "../../base/errors.ts";
import type { Diagram } from "../../diagram/diagram.ts";
import { decodeDiagram, encodeDiagram } from "../../diagram/msd_file.ts";
import { homology } from "../../geometry/homology.ts";
import { elementName } from "../../geometry/medial_mesh.ts";
import { bounds, joinMeshes, shells, triangleCorners } from "../../geometry/mesh.ts";
import { solidOf } from "../../geometry/solid.ts";
import { ball, box, capsule } from "../../geometry/test_shapes.ts";
import { distance, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { fitPrimitives } from "../../pipeline/stages.ts";
import { elementAt } from "../../primitives/element.ts";
import { assertPrimitive } from "../../refine/test_checks.ts";
import { chair, CHAIR_SKELETON, skeletonOf } from "../decomposition/test_parts.ts";
import { assemble, type Assembly } from "./assemble.ts";
import { cutPiece } from "./cut.ts";
import { labelElements } from "./label_elements.ts";
import { place } from "./place.ts";

const COARSE = { threads: 1, fit: { directions: 60 } };
const mesh = await chair(), diagram = await fitPrimitives(mesh, CHAIR_SKELETON, COARSE);
const faceLabels = Array.from({ length: mesh.triangles.length / 3 }, (_, t) => {
  const y = triangleCorners(mesh, t).reduce((sum, p) => sum + p[1] / 3, 0);
  return y > 0.151 ? "back" : y < -0.151 ? "legs" : "seat";
});
const labels = labelElements(mesh, diagram, faceLabels);
const part = (name: string, trim = true) => cutPiece(diagram, { labels, parts: [name], trim });
const [seat, legs, back] = ["seat", "legs", "back"].map((name) => part(name));
const sphere = await fitPrimitives(ball(2), skeletonOf([[0, 0, 0]], []), COARSE);

const names = ({ primitives }: Diagram) => primitives.map(({ element }) => elementName(element));
const boxOf = ({ primitives }: Diagram) => bounds(joinMeshes(primitives).positions);
const newEdges = ({ sources }: Assembly) => sources.filter((source) => source < 0).length;

function assertPrimitives({ skeleton, primitives }: Diagram) {
  for (const primitive of primitives) assertPrimitive(elementAt(skeleton, primitive.element), primitive);
}

/** One closed body, whose connected skeleton has a loop for each handle, and which survives being saved. */
async function assertWhole(result: Assembly, loops: number) {
  const { skeleton, primitives, mesh, warnings } = result;
  assert.deepEqual([homology(skeleton).betti, solidOf(mesh).betti], [[1, loops, 0], [1, loops, 0]]);
  assert.deepEqual(warnings.filter((line) => !line.startsWith("filled")), []);
  assert.deepEqual(await decodeDiagram(encodeDiagram(result), "new"), { skeleton, primitives });
  assertPrimitives(result);
}

Deno.test("labels carry over from triangles to elements", () => {
  const of = (label: string) => names(diagram).filter((name, i) => labels[i] === label && name[0] !== "v").sort();
  assert.deepEqual(of("legs"), ["e0_4", "e1_5", "e2_6", "e3_7"]);
  assert.deepEqual(of("seat"), ["f0_1_2", "f0_2_3"]);
  assert.deepEqual(of("back"), ["e0_8", "e1_9", "f8_9_10", "f9_10_11"]);
});

Deno.test("a label, a box and a list of names cut the same piece, and inverting gives the rest", () => {
  const below: [Vec3, Vec3] = [[9, -0.2, 9], [-9, -9, -9]];
  assert.deepEqual(cutPiece(diagram, { box: below }), legs);
  assert.deepEqual(cutPiece(diagram, { elements: ["e0_4", "e1_5", "e2_6", "e3_7"] }), legs);
  assert.deepEqual([homology(legs.skeleton).betti, legs.cuts, legs.warnings], [[4, 0, 0], [0, 1, 2, 3], []]);
  assert.deepEqual(
    cutPiece(diagram, { box: below, invert: true }),
    cutPiece(diagram, { labels, parts: ["seat", "back"] }),
  );
  assert.deepEqual(names(cutPiece(diagram, { elements: ["v11"] })), ["v0"]);
});

Deno.test("trimming takes the stubs of its legs off a seat, and leaves true primitives", () => {
  assert.ok(boxOf(part("seat", false)).min[1] < -0.3);
  assert.ok(boxOf(seat).min[1] > -0.2);
  assert.equal(boxOf(legs).min[1], boxOf(diagram).min[1]);
  [seat, legs, back].forEach(assertPrimitives);
});

Deno.test("untrimmed pieces, put back where they were, give the diagram again", async () => {
  const result = await assemble(["seat", "legs", "back"].map((name) => ({ piece: part(name, false) })));
  const contents = ({ primitives }: Diagram) => primitives.map(({ positions }) => `${positions}`).sort();
  assert.deepEqual([contents(result), newEdges(result)], [contents(diagram), 0]);
  await assertWhole(result, 1);
});

Deno.test("each cut that touches gets an edge, so the skeleton has the new shape's loops", async () => {
  const result = await assemble([
    { piece: seat },
    { piece: legs, scale: 0.7, at: [0, -0.1, 0] },
    { piece: back, scale: 0.8, rotate: [0, 180, 0], at: [0, 0.05, 0.7] },
  ]);
  assert.equal(newEdges(result), 6);
  assert.ok(Math.abs(bounds(result.mesh.positions).min[1] + 0.1 + 0.7 * 1.65) < 1e-9);
  await assertWhole(result, 1);
});

Deno.test("pieces apart are bridged by the shortest edges, and a further join closes a loop", async () => {
  const places: Vec3[] = [[0, 0, 0], [6, 0, 0], [0, 7, 0]], three = places.map((at) => ({ piece: sphere, at }));
  const open = await assemble(three);
  assert.deepEqual([names(open), [...open.sources]], [["v0", "v1", "v2", "e0_1", "e0_2"], [0, 1, 2, -1, -1]]);
  await assertWhole(open, 0);
  const joins = places.map((p, k) => [p, places[(k + 1) % 3]] as const);
  await assertWhole(await assemble(three, { joins }), 1);
});

Deno.test("a piece is mirrored, scaled, turned about x, y and z, and moved, in that order", async () => {
  const rod = await fitPrimitives(capsule(4), skeletonOf([[-2, 0, 0], [2, 0, 0]], [[0, 1]]), COARSE);
  const moved = place({ piece: rod, pivot: [-2, 0, 0], mirror: "x", scale: 2, rotate: [90, 90, 90], at: [1, 2, 3] });
  assert.ok(distance(pointAt(moved.skeleton.positions, 1), [1, 2, 11]) < 1e-12);
  assert.equal(moved.skeleton.radii[0], 2 * rod.skeleton.radii[0]);
  assert.ok(Math.abs(shells(moved.primitives[2])[0].volume / shells(rod.primitives[2])[0].volume - 8) < 1e-9);
  assertPrimitives(moved);
});

Deno.test("bad selections, placements and labels are refused", async () => {
  const selections: [object, RegExp][] = [
    [{}, /just one of/],
    [{ labels, parts: ["arms"] }, /no part arms; the parts are seat, legs, back/],
    [{ labels: ["seat"], parts: ["seat"] }, /one entry for each/],
    [{ elements: ["e4_5"] }, /no element e4_5/],
    [{ box: [[5, 5, 5], [6, 6, 6]] }, /holds no edge or face/],
    [{ box: [[5, 5], [6, 6]] }, /box\[0\] must be a list of length 3/],
    [{ part: "seat" }, /unknown option part/],
  ];
  for (const [selection, message] of selections) assert.throws(() => cutPiece(diagram, selection), message);
  for (const bad of [{ scale: 0 }, { scale: [1, 2, 1] }, { at: [0, NaN, 0] }, { mirror: "w" }, { move: 1 }]) {
    await assert.rejects(assemble([{ piece: sphere }, { piece: sphere, ...bad as object }]), /OptionError: piece 1: /);
  }
  await assert.rejects(assemble([]), OptionError);
  await assert.rejects(assemble([{ piece: sphere }], { joins: [[[0, 0, 0], [1, 0, 0]]] }), /nearest to one vertex/);
  await assert.rejects(assemble([{ piece: sphere }], { signal: AbortSignal.abort() }), { name: "AbortError" });
  assert.throws(() => labelElements(mesh, diagram, ["seat"]), /1 labels for/);
  assert.throws(() => labelElements(box(), diagram, Array(12).fill(0)), /this shape's/);
});
