import { assertRefuses, perform } from "./test_commands.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { skeletonOf } from "../applications/decomposition/test_parts.ts";
import { loadDiagram, saveDiagram } from "../diagram/storage.ts";
import { homology } from "../geometry/homology.ts";
import { bounds, triangleCorners } from "../geometry/mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import { box, subdivided } from "../geometry/test_shapes.ts";
import { loadMesh, saveMesh, writeFiles } from "../io/files.ts";
import { fitPrimitives } from "../pipeline/stages.ts";
import { namesIn, testInFolder } from "./test_runs.ts";

/** A bar along x in `in/`, whose halves are labelled by element and by triangle. */
async function writeInputs(folder: string) {
  const mesh = subdivided(box(5, 1, 1), 2), skeleton = skeletonOf([[-2, 0, 0], [0, 0, 0], [2, 0, 0]], [[0, 1], [1, 2]]);
  const rows = Array.from(
    { length: mesh.triangles.length / 3 },
    (_, t) => `${t},${triangleCorners(mesh, t).some(([x]) => x < 0) ? "left" : "right"}\r\n`,
  );
  await saveMesh(join(folder, "in/bar.obj"), mesh);
  await saveDiagram(join(folder, "in/diagram.msd"), await fitPrimitives(mesh, skeleton, { threads: 1 }));
  await writeFiles(
    new Map([
      [join(folder, "in/faces.csv"), `triangle,part\r\n${rows.join("")}`],
      [join(folder, "in/elements.csv"), "element,part\nv0,0\nv1,0\nv2,1\ne1_2,1\ne0_1,0\n"],
    ]),
  );
}

testInFolder("assemble follows a recipe, whose paths start at its own folder", async (folder) => {
  await writeInputs(folder);
  const pieces = [
    { diagram: "diagram.msd", select: { labels: "elements.csv", parts: [0] } },
    {
      diagram: "diagram.msd",
      select: { mesh: "bar.obj", labels: "faces.csv", parts: ["right"] },
      scale: 2,
      rotate: [0, 0, 90],
      at: [0, 3, 0],
    },
  ];
  await Deno.writeTextFile(join(folder, "in/recipe.json"), JSON.stringify({ pieces }));
  const { out } = await perform(["assemble", "./in/recipe.json", "--out", "./o"], folder);
  assert.match(out, /^7 elements from 2 pieces and 1 new edge\n/);
  const { skeleton } = await loadDiagram(join(folder, "o/diagram.msd"));
  const mesh = await loadMesh(join(folder, "o/reconstruction.obj")), { min, max } = bounds(mesh.positions);
  assert.deepEqual([homology(skeleton).betti, solidOf(mesh).betti], [[1, 0, 0], [1, 0, 0]]);
  assert.ok(Math.abs(min[0] + 2.5) < 1e-9 && Math.abs(max[1] - 8) < 1e-9);
  await assertRefuses(["assemble", "./in/recipe.json", "--out", "./in"], folder, /it is an input/);
});

testInFolder("assemble names what is wrong with a recipe, and writes nothing", async (folder) => {
  await writeInputs(folder);
  const one = (fields: object) => JSON.stringify({ pieces: [{ diagram: "diagram.msd", ...fields }] });
  const cases: [string, RegExp][] = [
    ["{", /not JSON/],
    ["[]", /must be an object with the fields pieces, joins/],
    ["{}", /list of pieces/],
    [one({ diagram: undefined }), /piece 0: diagram must be a path/],
    [one({ diagram: "none.msd" }), /piece 0: .*no such file/],
    [one({ size: 2 }), /piece 0: unknown option size/],
    [one({ scale: "big" }), /piece 0: scale must be/],
    [one({ select: { labels: "faces.csv", parts: ["left"] } }), /first line must be element,part/],
    [one({ select: { labels: "elements.csv", parts: [7] } }), /no part 7/],
  ];
  for (const [recipe, message] of cases) {
    await Deno.writeTextFile(join(folder, "in/recipe.json"), recipe);
    await assertRefuses(["assemble", "./in/recipe.json", "--out", "./o"], folder, message);
  }
  assert.deepEqual(namesIn(folder), ["in"]);
});
