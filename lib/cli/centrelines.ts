import { type Centrelines, findCentrelines } from "../applications/centrelines/centrelines.ts";
import { counted } from "../base/words.ts";
import { encodeVtp } from "../io/vtk/write_vtp.ts";
import { surfaceFile } from "../io/write_mesh.ts";
import { encodeSkeleton } from "../io/write_skeleton.ts";
import { checkResults, writeResults } from "../output/results_folder.ts";
import { settingsOf } from "../pipeline/options.ts";
import { titleOf } from "../view/diagram_scene.ts";
import { csvOfRows } from "../view/plots/rows.ts";
import { viewerPage } from "../view/viewer_page.ts";
import { announceViewer, type Command } from "./command.ts";
import { INPUT_FLAGS, loadInput } from "./input.ts";

/** A line for each branch, or a vertex for one that is a single point. Those are the shortest, but VTK has them first. */
function vtpOf({ positions, radii, points, space }: Centrelines): string {
  const cells = [...Map.groupBy(points, ({ branch }) => branch).values()].map((of) => of.map(({ vertex }) => vertex));
  const verts = cells.filter(({ length }) => length === 1), lines = cells.filter(({ length }) => length > 1);
  const branch = [...verts, ...lines].map((cell) => cells.indexOf(cell));
  return encodeVtp({ positions, verts, lines, pointData: { radius: radii }, cellData: { branch }, space });
}

export const centrelines: Command = {
  summary: "Find the centrelines of a vessel or a cell, with their radii and a table of branches.",
  operands: ["INPUT"],
  flags: {
    out: { value: "DIR", help: "Folder for the results", required: true },
    seed: { value: "N", help: "The seed of all sampling (default 1)" },
    ...INPUT_FLAGS,
  },
  async run(invocation, session): Promise<void> {
    const { operands: [path], text, number } = invocation, { signal, onProgress, note } = session;
    const out = text("out")!, { seed } = settingsOf({ seed: number("seed") });
    await checkResults(out, "centrelines");

    const mesh = await loadInput(path, invocation, session);
    const found = await findCentrelines(mesh, { seed, signal, onProgress });
    const { points, branches } = found, swc = encodeSkeleton(found, "swc");
    for (const line of [...found.warnings, ...swc.warnings]) note("warning", line);

    await writeResults(out, "centrelines", {
      "centrelines.csv": csvOfRows(points.map(({ branch, x, y, z, radius }) => ({ branch, x, y, z, radius }))),
      "branches.csv": csvOfRows(branches),
      "centrelines.swc": swc.text,
      "centrelines.vtp": vtpOf(found),
      ...await surfaceFile(mesh),
      "view.html": await viewerPage({ title: titleOf(mesh, "centrelines"), input: mesh, skeleton: found }, "skeleton"),
    });
    const length = branches.reduce((sum, branch) => sum + branch.length, 0);
    console.log(`${counted(branches.length, "branch", "branches")}, of length ${+length.toPrecision(4)} in all`);
    announceViewer(out);
  },
};
