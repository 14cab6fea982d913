import assert from "node:assert/strict";
import { Matrix4, Vector3 } from "three";
import { ShapeError } from "../base/errors.ts";
import { decodeDiagram } from "../diagram/msd_file.ts";
import { tubes } from "../examples/tubes.ts";
import { Complex } from "../geometry/complex.ts";
import { elementName, simplices } from "../geometry/medial_mesh.ts";
import { joinMeshes, triangleAreas, triangleCorners } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { solidOf } from "../geometry/solid.ts";
import { ball, hollowBall, mapped, torus } from "../geometry/test_shapes.ts";
import { add, addScaled, distance, norm, pointAt, scale, type Vec3 } from "../geometry/vector.ts";
import { readMesh } from "../io/read_mesh.ts";
import { fitPrimitives } from "../pipeline/stages.ts";
import { MedialDomain } from "../skeleton/medial_domain.ts";
import { type Draft, joined, moved, withVertex } from "./draft.ts";
import { Editor } from "./editor.ts";
import { LiveFits } from "./live_fits.ts";
import { checkOpened } from "./opened.ts";
import { rebuilt } from "./optimise.ts";

// Small and far from the origin, so that nothing may depend on scale or position.
const SIZE = 1e-3, CENTRE: Vec3 = [7, -5, 3];
const at = (...p: Vec3) => addScaled(CENTRE, p, SIZE);
const onRing = (turns: number, radius = 1) =>
  at(radius * Math.cos(2 * Math.PI * turns), radius * Math.sin(2 * Math.PI * turns), 0);
const near = (p: Vec3 | undefined, q: Vec3, tolerance = 0.04) =>
  assert.ok(distance(p!, q) < tolerance * SIZE, `${p} is not ${q}`);

const mesh = mapped(torus(0.3, 32, 12), (p) => at(...p));
const editor = await Editor.open(mesh, "shapes/ring.obj", { threads: 1 }), EMPTY = editor.opening.first;
const preview = (draft: Draft, known: string[] = []) => editor.preview({ draft, known });
const path = (...points: Vec3[]) => points.reduce((draft, p, v) => withVertex(draft, p, v ? [v - 1] : []), EMPTY);
const loop = (...points: Vec3[]) => joined(path(...points), [0, points.length - 1]);
const OCTAGON = loop(...Array.from({ length: 8 }, (_, k) => onRing(k / 8)));
const hook = await tubes("hook", [[[0, 0, 0, 0.5], [3, 0, 0, 0.5], [3, 3, 0, 0.5], [0, 3, 0, 0.5]]], 0.3);
const bent = await Editor.open(hook, "hook.obj", { threads: 1 });

Deno.test("a click lands on the axis of the first part under it, and a drag stays in its own part", () => {
  const down = (x: number, y: number) => ({ origin: at(x, y, 9), direction: [0, 0, -2] as Vec3 });
  const across = { origin: at(9, 0, 0.1), direction: [-1, 0, 0] as Vec3 };
  near(editor.locate({ mode: "hand", ray: down(0, 1.2) }).point, at(0, 1, 0));
  near(editor.locate({ mode: "hand", ray: across }).point, at(1, 0, 0));
  near(editor.locate({ mode: "hand", ray: across, near: onRing(0.45) }).point, at(-1, 0, 0));
  assert.equal(editor.locate({ mode: "hand", ray: down(0, 0) }).point, undefined);
  near(editor.locate({ mode: "hand", ray: down(0, -2), near: onRing(0.7) }).point, at(0, -1, 0), 0.12);
});

Deno.test("the page's matrix takes the mesh to where the backdrop is", () => {
  const { toView, surface } = editor.opening, matrix = new Matrix4().fromArray(toView);
  for (const v of [0, 100, 300]) {
    const placed = new Vector3(...pointAt(mesh.positions, v)).applyMatrix4(matrix).toArray();
    assert.ok(distance(placed, pointAt(surface.positions, v)) < 1e-5);
  }
});

Deno.test("one vertex covers the surface round it, and the rest is highlighted", async () => {
  const empty = await preview(EMPTY), one = await preview(path(onRing(0)));
  assert.deepEqual([empty.uncovered.length, empty.primitives, empty.topology.matches], [12_000, [], false]);
  assert.ok(empty.coverage < 1e-9 && one.coverage > 0.15 && one.coverage < 0.5, `${one.coverage}`);
  // Vertex 0 of the torus is beside the point, and vertex 192 opposite.
  const open = [0, 192].map((v) => one.uncovered.includes(editor.opening.sampleOfVertex[v]));
  assert.deepEqual(open, [false, true]);
});

Deno.test("the coverage is that of what will be saved, before refinement and after", async () => {
  const input = { draft: path([1.5, 0, 0]), known: [] }, before = await bent.preview(input);
  const { diagram: { primitives } } = await bent.refine(input), after = await bent.preview(input);
  const bvh = buildBvh(joinMeshes(primitives)), areas = triangleAreas(hook);
  const isKept = (t: number) => distanceToSurface(bvh, ...scale(triangleCorners(hook, t).reduce(add), 1 / 3)) < 1e-4;
  const saved = areas.reduce((sum, area, t) => sum + area * +isKept(t), 0) / areas.reduce((a, b) => a + b);
  for (const { coverage } of [before, after]) assert.ok(Math.abs(coverage - saved) < 0.02, `${coverage}, ${saved}`);
});

Deno.test("a move refits only the elements at the vertex, and w all of them", async () => {
  const before = await preview(OCTAGON), known = before.primitives.map(({ key }) => key);
  const sent = async (draft: Draft) =>
    (await preview(draft, known)).primitives.filter(({ surface }) => surface).map(({ element }) =>
      elementName(element)
    );
  assert.deepEqual([before.coverage, before.outside, before.topology.matches], [1, [], true]);
  assert.deepEqual(await sent(moved(OCTAGON, 2, onRing(0.26))), ["v2", "e1_2", "e2_3"]);
  assert.equal((await sent({ ...OCTAGON, w: 1 })).length, 16);
});

Deno.test("what leaves the shape is named, gets no primitive, and cannot be saved", async () => {
  const draft = withVertex(joined(path(onRing(0), onRing(0.2), onRing(0.4)), [0, 1, 2]), CENTRE);
  const { outside, primitives } = await preview(draft);
  assert.deepEqual(outside.map(elementName).sort(), ["e0_2", "f0_1_2", "v3"]);
  assert.deepEqual(primitives.map(({ element }) => elementName(element)), ["v0", "v1", "v2"]);
  await assert.rejects(editor.save({ draft, format: "msd" }), /v3 leaves the shape/);
  await assert.rejects(editor.save({ draft: EMPTY, format: "msd" }), /no skeleton yet/);
});

Deno.test("a loop that goes round no handle does not match", async () => {
  const { topology } = await preview(loop(onRing(0), onRing(0.03, 1.1), onRing(0.06)));
  assert.deepEqual(topology, { skeleton: [1, 1, 0], shape: [1, 1, 0], circled: 0, matches: false });
});

Deno.test("two sites give a loop, and stay its first vertices", async () => {
  const given: Draft = { ...EMPTY, mode: "sites", points: [onRing(0.5, 1.1), onRing(0), onRing(0)] };
  const { draft, skeleton, topology, outside } = await preview(given);
  assert.deepEqual([skeleton.points.slice(0, 2), topology.matches, outside], [draft.points, true, []]);
  near(draft.points[0], onRing(0.5), 0.12);
});

Deno.test("a suggested point covers more, and is joined on even round a bend", async () => {
  for (const mode of ["hand", "sites"] as const) {
    const before = await bent.preview({ draft: { ...EMPTY, mode, points: [[0, 0, 0]] }, known: [] });
    const { draft } = await bent.suggest(before),
      { outside, topology, coverage } = await bent.preview({ draft, known: [] });
    assert.deepEqual([draft.mode, draft.points[0], outside, topology.skeleton[0]], [
      mode,
      before.draft.points[0],
      [],
      1,
    ]);
    assert.ok(coverage > before.coverage, `${mode}: ${before.coverage} to ${coverage}`);
    assert.ok(distance(draft.points.at(-1)!, draft.points[0]) > 1);
  }
  assert.deepEqual(await editor.suggest({ draft: OCTAGON }), {
    draft: OCTAGON,
    note: "All of the surface is covered already.",
  });
});

Deno.test("optimising goes on from the user's vertices, and says when it had to rebuild the skeleton first", async () => {
  const crowded = loop(...Array.from({ length: 20 }, (_, k) => onRing(k / 20)));
  const [thinned, remade] = [
    await editor.optimise({ draft: crowded }),
    await editor.optimise({ draft: path(onRing(0)) }),
  ];
  assert.match(thinned.note, /^Optimised from 40 elements to [12]\d\.$/);
  assert.ok(thinned.draft.points.some((p) => crowded.points.some((q) => distance(p, q) === 0)));
  assert.match(remade.note, /another topology/);
  for (const { draft } of [thinned, remade]) {
    const { coverage, outside, topology } = await preview(draft);
    assert.deepEqual([coverage > 0.99, outside, topology.matches], [true, [], true]);
  }
});

Deno.test("optimising grows a skeleton only for surface that it misses", async () => {
  const pentagon = loop(...Array.from({ length: 5 }, (_, k) => onRing(k / 5)));
  const { draft, note } = await editor.optimise({ draft: pentagon });
  assert.deepEqual([note, (await preview(draft)).coverage], ["Optimised from 10 elements to 10.", 1]);
  assert.notDeepEqual(draft.points, pentagon.points);

  const { first } = bent.opening, lone = withVertex(first, [0, 0, 0]), grown = await bent.optimise({ draft: lone });
  assert.ok((await bent.preview({ draft: lone, known: [] })).coverage < 0.9);
  assert.equal((await bent.preview({ draft: grown.draft, known: [] })).coverage, 1);
});

Deno.test("a search from one site starts with a closed sheet round a cavity", () => {
  const { positions, triangles } = mapped(ball(2), (p) => scale(p, 0.75)), count = positions.length / 3;
  const sheet = new Complex(simplices(triangles, 3))
    .toMesh({ positions, radii: new Float64Array(count).fill(0.23) });
  const live = new LiveFits(new MedialDomain(solidOf(hollowBall()), sheet), 1);
  const draft: Draft = { ...EMPTY, mode: "sites", points: [[0, 0, 0.75]] };
  assert.deepEqual([live.inspect(draft), rebuilt(live, draft)].map(({ topology }) => topology.matches), [false, true]);
});

Deno.test("long calls stop when cancelled, and leave nothing behind", async () => {
  for (const name of ["suggest", "optimise", "refine"] as const) {
    const controller = new AbortController(), draft = path(onRing(0.1));
    const control = { signal: controller.signal, onProgress: () => controller.abort() };
    await assert.rejects(editor[name]({ draft }, control), { name: "AbortError" });
    assert.equal((await preview(draft)).state, "fitted");
  }
});

Deno.test("what is saved is the library's diagram of the skeleton, and opens and saves to the same bytes", async () => {
  const saved = async (from: Editor, draft: Draft, format: string) => {
    const { name, address } = await from.save({ draft, format });
    return { name, bytes: from.downloads.get(address!)! };
  };
  const file = await saved(editor, OCTAGON, "msd"), diagram = await decodeDiagram(file.bytes, file.name);
  const { state, errors } = await preview(OCTAGON);
  assert.deepEqual([file.name, state, errors!.hausdorff < 0.01], ["ring.msd", "refined", true]);
  assert.deepEqual([...diagram.skeleton.positions], OCTAGON.points.flat());
  assert.deepEqual(diagram.primitives, (await fitPrimitives(mesh, diagram.skeleton, { threads: 1 })).primitives);

  const again = await Editor.open(mesh, "ring.obj", { diagram, threads: 1 }), { first, id } = again.opening;
  const stateOf = async (draft: Draft) => (await again.preview({ draft, known: [] })).state;
  assert.deepEqual([first, await stateOf(first), await stateOf({ ...first, w: 5 })], [OCTAGON, "opened", "fitted"]);
  assert.notEqual(id, editor.opening.id);
  assert.deepEqual(await saved(again, first, "msd"), file);
  const { name, bytes } = await saved(again, first, "ply"), exported = await readMesh(bytes, name);
  assert.equal(name, "ring-reconstruction.ply");
  for (let v = 0; v < exported.positions.length / 3; v++) {
    const [x, y, z] = scale(addScaled(pointAt(exported.positions, v), CENTRE, -1), 1 / SIZE);
    assert.ok(Math.abs(norm([Math.hypot(x, y) - 1, z, 0]) - 0.3) < 0.02);
  }

  await assert.rejects(Editor.open(torus(), "other.obj", { diagram }), ShapeError);
  const thicker = checkOpened(solidOf(mapped(torus(0.4, 32, 12), (p) => at(...p))), diagram);
  assert.match(thicker.warnings[0], /radii do not fit this mesh/);
});
