/// <reference lib="dom" />
// Drives the editor in Chromium: deno test -A lib/editor/editor_e2e.ts
import assert from "node:assert/strict";
import { once } from "node:events";
import { join } from "node:path";
import { namesIn, testInFolder } from "../cli/test_runs.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { loadDiagram } from "../diagram/storage.ts";
import { topologyOf } from "../diagram/topology.ts";
import { doubleTorus } from "../examples/tubes.ts";
import { homology } from "../geometry/homology.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import { plate, torus } from "../geometry/test_shapes.ts";
import { distance, pointAt, type Vec3 } from "../geometry/vector.ts";
import { loadMesh } from "../io/files.ts";
import { BLUE, pixelsWhere } from "../view/test_scenes.ts";
import { Editor } from "./editor.ts";
import { serveEditor } from "./server.ts";
import { inChromium, type User } from "./test_page.ts";

const serve = (editor: Editor, port = 0) => serveEditor(editor, port, assert.ifError);
const coverageOf = async (user: User) => parseFloat(await user.text("#coverage"));

async function orangePixels({ page }: User) {
  const picture = await page.locator("canvas").screenshot();
  return pixelsWhere(picture, (r, g, b) => r > g + 25 && g > b + 25).length;
}

testInFolder("a double torus by sites gets two loops, and a stray edge is marked", async (folder) => {
  const editor = await Editor.open(await doubleTorus(), "eight.obj", { folder, threads: 2 });
  await using server = await serve(editor);
  await inChromium(async (user) => {
    await user.open(server.address);
    const at = await user.projection(editor.opening);
    await user.button("By sites");
    await user.click(at([-1, 0, 0]));
    assert.deepEqual(await user.names(), [], "a click in a hole places nothing");
    for (const x of [-2, 0, 2]) await user.click(at([x, 0, 0]));
    assert.deepEqual(await user.names(":is(circle):not(.added)"), ["v0", "v1", "v2"]);
    assert.deepEqual([await user.text("#verdict"), await user.text("#topology")], ["✓ matches", "1 piece, 2 loops"]);

    // Drawn by hand, an edge from end to end crosses both holes.
    const built = await user.names();
    for (const mode of ["By hand", "By sites"]) await user.button(mode);
    assert.deepEqual([await user.names(":is(circle):not(.added)"), await user.names()], [["v0", "v1", "v2"], built]);
    await user.button("By hand");
    await user.click(await user.spotOf("v0"));
    await user.click(await user.spotOf("v2"), true);
    await user.press("j");
    assert.deepEqual(await user.names(".outside"), ["e0_2"]);
    assert.equal(await user.text("#topology"), "1 piece, 3 loops; the shape needs 2 loops");
    await user.press("Control+s");
    assert.match(await user.text("#notice"), /^e0_2 leaves the shape/);
    await user.press("Control+z");

    // An edge is marked while the drag that takes it outside still goes on.
    await user.drag(await user.spotOf("v0"), at([1.7, 0.7, 0]));
    assert.notDeepEqual(await user.names(".outside"), []);
    await user.release();
    await user.press("Control+z");
    assert.deepEqual([await user.names(), await user.names(".outside")], [built, []]);

    // The first search never answers by itself, so it cannot end before the cancel does on a fast machine.
    editor.optimise = async (input, control) => {
      editor.optimise = Editor.prototype.optimise;
      const [outcome] = await Promise.all([editor.optimise(input, control), once(control!.signal!, "abort")]);
      return outcome;
    };
    await Promise.all([user.page.waitForResponse(/optimise$/), user.page.keyboard.press("o")]);
    await user.page.getByRole("button", { name: "Cancel" }).waitFor();
    await user.press("Escape");
    assert.deepEqual([await user.text("#notice"), await user.names()], ["Cancelled.", built]);
    await user.button("Optimise from here");
    assert.match(await user.text("#notice"), /^Optimised from/);
    assert.ok(await coverageOf(user) > 99);
    await user.button("Save diagram");
    assert.equal(await user.text("#notice"), `Saved ${join(folder, "eight.msd")}`);
  });
  assert.deepEqual(namesIn(folder), ["eight.msd"]);
  assert.deepEqual(homology((await loadDiagram(join(folder, "eight.msd"))).skeleton).betti, [1, 2, 0]);
});

testInFolder("a plate by hand: a face, undo, reload, save and reopen", async (folder) => {
  const corners: Vec3[] = [[-0.4, -0.3, 0], [0.4, -0.3, 0], [0.1, 0.1, 0]], dragged: Vec3 = [0.4, 0.3, 0];
  const FACE = ["e0_1", "e0_2", "e1_2", "f0_1_2", "v0", "v1", "v2"];
  await inChromium(async (user) => {
    const { page } = user, editor = await Editor.open(plate(), "plate.obj", { threads: 1 });
    const download = async (button: string, name: string) => {
      const [file] = await Promise.all([page.waitForEvent("download"), user.button(button)]);
      await file.saveAs(join(folder, name));
      return file.suggestedFilename();
    };
    await using server = await serve(editor);
    await user.open(server.address);
    const at = await user.projection(editor.opening);

    for (const corner of corners) await user.click(at(corner));
    assert.equal(await user.text("#counts"), "3 vertices, 2 edges, 0 faces");
    await user.click(await user.spotOf("v0"));
    assert.deepEqual([await user.text("#topology"), await user.names(".selected")], ["1 piece, 0 loops", ["v0"]]);
    for (const name of ["v1", "v2"]) await user.click(await user.spotOf(name), true);
    await user.button("Join");
    assert.deepEqual([await user.names(), await user.text("#counts")], [FACE, "3 vertices, 0 edges, 1 face"]);
    const before = await user.spotOf("v2");
    await user.drag(await user.spotOf("v2"), at(dragged));
    await user.release();
    const after = await user.spotOf("v2");

    await user.click(await user.spotOf("e0_2"));
    await user.press("k");
    assert.equal(await user.text("#counts"), "4 vertices, 0 edges, 2 faces");
    await user.press("Delete");
    assert.equal(await user.text("#counts"), "3 vertices, 2 edges, 0 faces");
    await user.press("s");
    assert.equal(await user.text("#notice"), "All of the surface is covered already.");
    await page.locator("#w").click({ position: { x: 3, y: 8 } });
    await user.idle();
    assert.equal(await user.text("#w-value"), "0.1");
    for (let step = 0; step < 4; step++) await page.keyboard.press("Control+z");
    await user.idle();
    assert.deepEqual([await user.names(), await user.spotOf("v2"), await user.text("#w-value")], [FACE, before, "10"]);

    await page.reload();
    await user.idle();
    assert.deepEqual([await user.names(), await user.spotOf("v2")], [FACE, before]);
    await user.press("Control+y");
    assert.deepEqual(await user.spotOf("v2"), after);

    // The work outlasts the server too.
    await server[Symbol.asyncDispose]();
    await user.drag(await user.spotOf("v2"), at(corners[2]));
    await user.release();
    await user.press("Escape");
    assert.match(await user.text("#notice"), /does not answer/);
    await using _restarted = await serve(editor, +new URL(server.address).port);
    assert.equal(await download("Save diagram", "first.msd"), "plate.msd");
    assert.match(await user.text("#state"), /^Refined/);
    await page.locator("#format").selectOption("ply");
    assert.equal(await download("Export mesh", "union.ply"), "plate-reconstruction.ply");
    assert.deepEqual((await loadMesh(join(folder, "union.ply"))).warnings, []);

    const diagram = await loadDiagram(join(folder, "first.msd"));
    assert.deepEqual(diagram.primitives.map(({ element }) => elementName(element)), ["v0", "v1", "v2", "f0_1_2"]);
    corners.with(2, dragged).forEach((p, v) => assert.ok(distance(p, pointAt(diagram.skeleton.positions, v)) < 0.01));
    await using reopened = await serve(await Editor.open(plate(), "plate.obj", { diagram, threads: 1 }));
    await user.open(reopened.address);
    assert.deepEqual([await user.names(), await coverageOf(user)], [FACE, 100]);
    await download("Save diagram", "second.msd");
    assert.deepEqual(await Deno.readFile(join(folder, "second.msd")), await Deno.readFile(join(folder, "first.msd")));
  });
});

testInFolder("a click on the first vertex closes a loop, which can then be posed", async (folder) => {
  const editor = await Editor.open(torus(0.3, 24, 8), "ring.obj", { folder, threads: 1 });
  await using server = await serve(editor);
  await inChromium(async (user) => {
    await user.open(server.address);
    const at = await user.projection(editor.opening);
    const onRing = (k: number) => at([Math.cos(k * Math.PI / 3), Math.sin(k * Math.PI / 3), 0]);
    const bare = await orangePixels(user);
    for (const k of [0, 1, 2]) await user.click(onRing(k));
    const covered = await coverageOf(user), left = await orangePixels(user) / bare;
    assert.ok(covered < 90 && Math.abs(left - (1 - covered / 100)) < 0.1, `${covered}%, ${left} orange`);
    await user.click(await user.spotOf("v0"));
    assert.deepEqual([await user.names(":is(polyline)"), await user.names(".selected")], [["e0_1", "e1_2"], ["v0"]]);

    // The chain goes on after Undo and after a double click.
    await user.press("Control+z");
    await user.page.mouse.dblclick(...onRing(2) as [number, number]);
    for (const k of [3, 4, 5]) await user.click(onRing(k));
    assert.equal(await user.text("#counts"), "6 vertices, 5 edges, 0 faces");
    await user.click(await user.spotOf("v0"));
    assert.deepEqual([await user.text("#topology"), await user.names(".selected")], ["1 piece, 1 loop", []]);
    for (const name of ["v0", "v3"]) await user.click(await user.spotOf(name));
    assert.deepEqual(await user.names(".selected"), ["v3"], "once the chain has ended, a click only selects");

    await user.button("Pose");
    const picture = () => user.page.locator("canvas").screenshot(), shape = pixelsWhere(await picture(), BLUE).length;
    const rest = await user.spotOf("v0"), goal = [rest[0] + 30, rest[1] - 60];
    await user.page.keyboard.down("Shift");
    await user.drag(rest, goal);
    await user.release();
    await user.page.keyboard.up("Shift");
    assert.ok((await user.spotOf("v0")).every((x, k) => Math.abs(x - goal[k]) < 1));
    assert.ok(pixelsWhere(await picture(), BLUE).length > 1.01 * shape, "the ring has stretched");
    await user.page.reload();
    await user.idle();
    for (const name of ["Save diagram", "Export rig"]) await user.button(name);
    await user.button("By hand");
    assert.deepEqual(await user.spotOf("v0"), rest);
    await user.button("Save diagram");
    await user.button("Pose");
    assert.ok((await user.spotOf("v0")).every((x, k) => Math.abs(x - goal[k]) < 1), "the pose is back");
  });
  assert.deepEqual(namesIn(folder), ["ring-posed.msd", "ring-rig.glb", "ring.msd"]);
  const [posed, rest] = await Promise.all(
    ["ring-posed.msd", "ring.msd"].map((name) => loadDiagram(join(folder, name))),
  );
  const moves = Array.from(
    rest.skeleton.radii,
    (_, v) => distance(pointAt(posed.skeleton.positions, v), pointAt(rest.skeleton.positions, v)),
  );
  assert.deepEqual(moves.map((move) => move > 0.1), [true, false, false, false, false, false]);
  assert.deepEqual(topologyOf(await reconstruct(posed)), { components: 1, genus: 1 });
});
