import assert from "node:assert/strict";
import * as msd from "msd";
import * as applications from "msd/applications";
import { show } from "msd/view";
import { box } from "./geometry/test_shapes.ts";

const mesh = box(), diagram = await msd.loadDiagram(`${import.meta.dirname}/diagram/test_version3.msd`);
const { skeleton, primitives: [first, ...others] } = diagram;
const GOOD = { mesh, skeleton, diagram, sites: [[0, 0, 0]], text: "unwritten.msd", options: {}, labels: [] };
const BAD = {
  mesh: [{ ...mesh, triangles: mesh.triangles.with(0, 99) }, { ...mesh, positions: mesh.positions.with(0, NaN) }],
  skeleton: [{ ...skeleton, edges: skeleton.edges.with(0, 99) }, { ...skeleton, radii: skeleton.radii.with(0, NaN) }],
  diagram: [{ skeleton, primitives: [{ ...first, positions: first.positions.with(0, NaN) }, ...others] }],
  options: [{ signl: undefined }],
};
const CALLS = [
  [msd.toSolid, "mesh text options"],
  [msd.buildDiagram, "mesh options"],
  [msd.medialAxis, "mesh options"],
  [msd.fitPrimitives, "mesh skeleton options"],
  [msd.reconstruct, "diagram options"],
  [msd.signedDistance, "diagram options"],
  [msd.compressDiagram, "diagram options"],
  [msd.implicitFunction, "diagram"],
  [msd.countsOf, "diagram"],
  [msd.measure, "mesh mesh"],
  [msd.vertexElements, "mesh diagram"],
  [msd.saveDiagram, "text diagram"],
  [applications.decompose, "mesh skeleton options"],
  [applications.cutPiece, "diagram options"],
  [applications.labelElements, "mesh diagram"],
];

Deno.test("each public call refuses each bad argument in one line, and for that argument's fault", async () => {
  for (const [i, [call, signature]] of CALLS.entries()) {
    const kinds = signature.split(" ");
    for (const [at, kind] of kinds.entries()) {
      for (const bad of [null, 300, ...kind === "text" ? [] : ["hand.obj", ...BAD[kind]]]) {
        const args = kinds.map((other) => GOOD[other]).with(at, bad);
        const cause = bad instanceof Object ? /NaN|index 99|unknown option signl/ : `not ${JSON.stringify(bad)}`;
        await assert.rejects(
          async () => await call(...args),
          (error) => error instanceof msd.InputError && !error.message.includes("\n") && !!error.message.match(cause),
          `call ${i}, argument ${at}: ${bad}`,
        );
      }
    }
  }
});

Deno.test("show and the functions of points check what they are given", async () => {
  for (const bad of [...BAD.mesh, ...BAD.skeleton, ...BAD.diagram]) await assert.rejects(show(bad), msd.ShapeError);
  await assert.rejects(show(mesh, { input: "hand.obj" }), /the input must be an object/);
  await assert.rejects(show(mesh, { titel: "a" }), /did you mean title/);
  assert.throws(() => msd.implicitFunction(diagram)([0, 0, 0]), msd.OptionError);
  assert.throws(() => msd.nearestElements(diagram)([0, 0, NaN]), msd.OptionError);
});

Deno.test("plain arrays are measured as typed ones are", () => {
  const plain = { positions: [...mesh.positions].map((x) => 2 * x), triangles: [...mesh.triangles] };
  assert.deepEqual(
    msd.measure(mesh, plain),
    msd.measure(mesh, { ...mesh, positions: mesh.positions.map((x) => 2 * x) }),
  );
});
