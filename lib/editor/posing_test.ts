import assert from "node:assert/strict";
import { Matrix4 } from "three";
import { transformed } from "../applications/alignment/similarity.ts";
import { measure } from "../diagram/metrics.ts";
import { decodeDiagram } from "../diagram/msd_file.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { tubes } from "../examples/tubes.ts";
import { solidOf } from "../geometry/solid.ts";
import { readMesh } from "../io/read_mesh.ts";
import type { Draft } from "./draft.ts";
import { Editor } from "./editor.ts";
import { checkOpened } from "./opened.ts";

Deno.test("a posed mesh and diagram are saved as the preview shows them, with no web", async () => {
  // The horn points away from the chest, whose primitive reaches into it.
  const mesh = await tubes("horned", [[[-4, 0, 0, 1], [3, 0, 0, 1]], [[2, 0.5, 0, 0.35], [4.5, 0.8, 0, 0.3]]], 0.25);
  const editor = await Editor.open(mesh, "horned.obj", { threads: 1 }), { first, toView } = editor.opening;
  const points: Draft["points"] = [[-4, 0, 0], [0, 0, 0], [3, 0, 0]];
  const draft: Draft = { ...first, points, joins: [[0, 1], [1, 2]], pose: points.with(2, [2.12, -2.12, 0]) };
  const { positions, triangles } = (await editor.preview({ draft, known: [] })).primitives[0].surface!;
  const fromView = new Matrix4().fromArray(toView).invert();
  const shown = { positions: transformed(Float64Array.from(positions), fromView), triangles };
  const saved = async (format: string) => editor.downloads.get((await editor.save({ draft, format })).address!)!;
  const exported = await readMesh(await saved("ply"), "posed.ply");
  const diagram = await decodeDiagram(await saved("msd"), "posed.msd");
  const rebuilt = await reconstruct(diagram);
  assert.throws(() => checkOpened(solidOf(mesh), diagram), /posed diagram opens with the mesh exported/);
  assert.deepEqual(checkOpened(solidOf(exported), diagram).warnings, []);
  for (const found of [exported, rebuilt]) {
    const { hausdorff } = measure(shown, found);
    assert.ok(hausdorff < 0.05, `${hausdorff}`);
  }
});
