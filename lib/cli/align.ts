import { alignShapes } from "../applications/alignment/align.ts";
import { measureAlignment } from "../applications/alignment/quality.ts";
import { FileError } from "../base/errors.ts";
import type { Control } from "../base/progress.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { pointAt } from "../geometry/vector.ts";
import { printable, textOf } from "../io/encoding.ts";
import { labelOf, loadMesh, readBytes } from "../io/files.ts";
import { type InputOptions, type LoadedMesh, NoVolumeError } from "../io/read_mesh.ts";
import { encodeMesh } from "../io/write_mesh.ts";
import { checkResults, writeResults } from "../output/results_folder.ts";
import { titleOf } from "../view/diagram_scene.ts";
import { viewerPage } from "../view/viewer_page.ts";
import { DIAGRAM_FLAGS, THREADS_FLAG } from "./build_flags.ts";
import { announceViewer, type Command } from "./command.ts";
import { INPUT_FLAGS, inputOptions } from "./input.ts";

/** Each line names a vertex of each mesh's file. Repair may have given them other numbers, which are returned. */
async function readLandmarks(path: string, meshes: readonly LoadedMesh[]): Promise<[number, number][]> {
  const lines = textOf(await readBytes(path), labelOf(path)).split(/\r\n?|\n/);
  const landmarks = lines.flatMap((line, i): [number, number][] => {
    const refuse = (why: string): never => {
      throw new FileError(`${labelOf(path)}: line ${i + 1}: ${why}`);
    };
    const text = line.split("#")[0].trim();
    if (!text) return [];
    const words = /^(\d+)[\s,]+(\d+)$/.exec(text) ?? refuse(`expected two vertex numbers, not ${printable(text, 40)}`);
    const [from, to] = meshes.map(({ sourceVertices, name }, side) => {
      const given = +words[side + 1], last = sourceVertices.length - 1;
      if (given > last) refuse(`${name} has vertices 0 to ${last}, not ${printable(words[side + 1], 20)}`);
      return sourceVertices[given] < 0 ? refuse(`repair dropped vertex ${given} of ${name}`) : sourceVertices[given];
    });
    return [[from, to]];
  });
  if (landmarks.length === 0) throw new FileError(`${labelOf(path)}: it holds no landmarks`);
  return landmarks;
}

/** A row for each vertex of the source's file, in its order. A vertex that repair dropped has no position. */
function positionsCsv({ sourceVertices }: LoadedMesh, { positions }: Mesh): string {
  const rows = Array.from(sourceVertices, (v, i) => `${i},${v < 0 ? ",," : pointAt(positions, v)}\n`);
  return `vertex,x,y,z\n${rows.join("")}`;
}

/** The options for volumes go to whichever of the two is one. */
async function loadBoth(paths: string[], options: InputOptions, control: Control): Promise<LoadedMesh[]> {
  const meshes: LoadedMesh[] = [];
  let refusals = 0;
  for (const path of paths) {
    const mesh = await loadMesh(path, { ...options, ...control }).catch((error) => {
      if (!(error instanceof NoVolumeError) || ++refusals === paths.length) throw error;
      return loadMesh(path, { repair: options.repair, ...control });
    });
    meshes.push(mesh);
  }
  return meshes;
}

export const align: Command = {
  summary: "Deform one mesh onto another, led by their skeletons.",
  operands: ["SOURCE", "TARGET"],
  flags: {
    "out": { value: "DIR", help: "Folder for the results", required: true },
    "landmarks": {
      value: "FILE",
      help: "Lines of two zero-based vertices: the source's, and the target's it must reach",
    },
    "no-skeleton": { help: "Register the surfaces alone" },
    "seed": DIAGRAM_FLAGS.seed,
    ...INPUT_FLAGS,
    "threads": THREADS_FLAG,
  },
  async run(invocation, { signal, onProgress, note }): Promise<void> {
    const { operands, has, text, number } = invocation;
    const folder = text("out")!, marks = text("landmarks");
    const options = { seed: number("seed"), threads: number("threads"), signal, onProgress };
    await checkResults(folder, "align");
    const [source, target] = await loadBoth(operands, inputOptions(invocation), { signal, onProgress });
    const landmarks = marks ? await readLandmarks(marks, [source, target]) : [];
    for (const { name, repairs, warnings } of [source, target]) {
      for (const line of repairs) note("repair", `${name}: ${line}`);
      for (const line of warnings) note("warning", `${name}: ${line}`);
    }
    const { aligned, carried, skeleton, limbs, warnings } = await alignShapes(source, target, {
      ...options,
      landmarks,
      skeletons: has("no-skeleton") ? false : undefined,
    });
    for (const line of warnings) note("warning", line);

    const quality = measureAlignment(source, aligned, target), triangles = source.triangles.length / 3;
    const metrics = { ...quality, triangles, limbs: limbs.length, landmarks: landmarks.length, warnings };
    const name = titleOf(source, "source"), title = `${name} on ${titleOf(target, "target")}`;
    await writeResults(folder, "align", {
      "aligned.obj": await encodeMesh({ ...aligned, space: target.space }, "obj"),
      "carried.obj": await encodeMesh({ ...carried, space: target.space }, "obj"),
      "vertex_positions.csv": positionsCsv(source, aligned),
      "metrics.json": `${JSON.stringify(metrics, null, 2)}\n`,
      "view.html": await viewerPage({ title, input: target, skeleton, parts: [{ name, ...aligned }] }),
    });
    const { toTarget, fromTarget, angleDistortion, areaDistortion, flipped } = quality;
    console.log(`mean distance ${toTarget.toFixed(3)}% to the target and ${fromTarget.toFixed(3)}% from it`);
    console.log(`distortion ${angleDistortion.toFixed(2)} in angle and ${areaDistortion.toFixed(2)} in area`);
    console.log(`${flipped} of ${triangles} triangles flipped`);
    announceViewer(folder);
  },
};
