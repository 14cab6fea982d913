import { decompose as cutIntoParts, mergeOptionsOf } from "../applications/decomposition/decompose.ts";
import { threadsOf } from "../base/call_options.ts";
import { OptionError } from "../base/errors.ts";
import { counted } from "../base/words.ts";
import { undoNormalisation } from "../baselines/envelope/align_medial.ts";
import { encodeDiagram } from "../diagram/msd_file.ts";
import { loadDiagram } from "../diagram/storage.ts";
import { elementName, elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { closestSurfaces } from "../geometry/queries/closest_surfaces.ts";
import { solidOf } from "../geometry/solid.ts";
import { loadMedialAxis, trianglesInFile } from "../io/files.ts";
import { encodeObjects, surfaceFile } from "../io/write_mesh.ts";
import { checkResults, RESULTS, writeResults } from "../output/results_folder.ts";
import { buildDiagram } from "../pipeline/build.ts";
import { titleOf } from "../view/diagram_scene.ts";
import { viewerPage } from "../view/viewer_page.ts";
import { THREADS_FLAG } from "./build_flags.ts";
import { announceViewer, type Command, type Invocation, type Session } from "./command.ts";
import { INPUT_FLAGS, loadInput } from "./input.ts";

const labelsCsv = (key: string, labels: Uint32Array, nameOf: (i: number) => string | number): string =>
  `${key},part\n${Array.from(labels, (part, i) => `${nameOf(i)},${part}\n`).join("")}`;

/** The skeleton that the flags name, or else that of a new diagram, which comes with its file. */
async function skeletonFor(
  mesh: Mesh,
  { text, number }: Invocation,
  { signal, onProgress, note }: Session,
): Promise<{ skeleton: MedialMesh; file?: Uint8Array }> {
  if (text("diagram")) return await loadDiagram(text("diagram")!);
  if (text("medial")) {
    const { aligned, warnings } = undoNormalisation(solidOf(mesh), await loadMedialAxis(text("medial")!));
    for (const line of warnings) note("warning", line);
    return { skeleton: aligned };
  }
  const diagram = await buildDiagram(mesh, { threads: number("threads"), signal, onProgress });
  for (const line of diagram.report.warnings) note("warning", line);
  return { skeleton: diagram.skeleton, file: encodeDiagram(diagram) };
}

export const decompose: Command = {
  summary: "Cut a mesh into closed parts at the joints of its skeleton, and label its triangles.",
  operands: ["MESH"],
  flags: {
    "out": { value: "DIR", help: "Folder for the results", required: true },
    "diagram": { value: "FILE.msd", help: "Use this diagram's skeleton (default: build one)" },
    "medial": { value: "FILE.ma", help: "Use this medial mesh as the skeleton" },
    "no-join-sheets": { help: "Keep sheets that touch as separate parts" },
    "no-join-links": { help: "Keep a curve between two parts as a part of its own" },
    "min-share": { value: "X", help: "Merge parts with no more than this share of the surface, 0 to 1 (default 0.01)" },
    ...INPUT_FLAGS,
    "threads": THREADS_FLAG,
  },
  async run(invocation, session): Promise<void> {
    const { operands: [path], has, text, number } = invocation, { signal, onProgress, note } = session;
    const out = text("out")!, given = [text("diagram"), text("medial")].filter((file) => file !== undefined);
    if (given.length > 1) throw new OptionError("give --diagram or --medial, not both");
    threadsOf({ threads: number("threads") });
    const merging = mergeOptionsOf({
      joinSheets: !has("no-join-sheets"),
      joinLinks: !has("no-join-links"),
      minShare: number("min-share"),
    });
    await checkResults(out, "decompose", [...RESULTS.decompose, ...given.length > 0 ? [] : ["diagram.msd"]]);

    const mesh = await loadInput(path, invocation, session);
    const { skeleton, file } = await skeletonFor(mesh, invocation, session);
    const result = await cutIntoParts(mesh, skeleton, { ...merging, signal, onProgress });
    for (const line of result.warnings) note("warning", line);

    const parts = result.parts.map((part, i) => ({ ...part, name: `part${i}` })), elements = elementsOf(skeleton);
    const labelled = mesh.madeOf ? mesh : await trianglesInFile(path);
    await writeResults(out, "decompose", {
      "parts.obj": encodeObjects(parts.map((part) => ({ name: part.name, mesh: part })), mesh.space),
      ...await surfaceFile(mesh),
      "face_labels.csv": labelsCsv("triangle", closestSurfaces(labelled, parts), (t) => t),
      "element_labels.csv": labelsCsv("element", result.elementLabels, (i) => elementName(elements[i])),
      "view.html": await viewerPage({ title: titleOf(mesh, "parts"), input: mesh, skeleton, parts }, "parts"),
      "diagram.msd": file,
    });
    console.log(`${counted(parts.length, "part")} from ${counted(result.branches, "branch", "branches")}`);
    announceViewer(out);
  },
};
