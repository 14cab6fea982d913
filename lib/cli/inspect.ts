/** Commands that describe or convert a file. */
import { ShapeError } from "../base/errors.ts";
import { reconstruct as unite } from "../diagram/reconstruct.ts";
import { loadDiagram } from "../diagram/storage.ts";
import { formatOf, labelOf, loadMesh, saveMesh, saveSkeleton } from "../io/files.ts";
import { MESH_FORMATS } from "../io/write_mesh.ts";
import { checkWritable } from "../output/writable.ts";
import { meshInfo } from "../repair/info.ts";
import { REPAIR_FLAG, THREADS_FLAG } from "./build.ts";
import { columns, type Command } from "./command.ts";

export const info: Command = {
  summary: "Describe a mesh as it is after repair.",
  operands: ["MESH"],
  flags: { json: { help: "Print one JSON object" }, repair: REPAIR_FLAG },
  async run({ operands, has }, { signal, onProgress, note }): Promise<void> {
    const facts = meshInfo(await loadMesh(operands[0], { repair: has("repair"), signal, onProgress })),
      { repairs, warnings, ...numbers } = facts;
    for (const line of repairs) note("repair", line);
    for (const line of warnings) note("warning", line);
    console.log(
      has("json") ? JSON.stringify(facts) : columns(Object.entries(numbers).map(([key, x]) => [key, `${x}`])),
    );
  },
};

export const reconstruct: Command = {
  summary: "Write the union of a diagram's primitives as a mesh.",
  operands: ["FILE.msd"],
  flags: { out: { value: "MESH", help: "A .obj, .ply, .stl or .glb file", required: true }, threads: THREADS_FLAG },
  async run({ operands: [path], text, number }, { signal, onProgress }): Promise<void> {
    const out = text("out")!;
    formatOf(out, MESH_FORMATS);
    await checkWritable([out]);
    const mesh = await unite(await loadDiagram(path), { threads: number("threads"), signal, onProgress }).catch(
      (error) => {
        throw error instanceof ShapeError ? new ShapeError(`${labelOf(path)}: ${error.message}`) : error;
      },
    );
    await saveMesh(out, mesh);
    console.log(`Wrote ${out}: ${mesh.triangles.length / 3} triangles`);
  },
};

export const skeleton: Command = {
  summary: "Write a diagram's skeleton, with its radii.",
  operands: ["FILE.msd"],
  flags: { out: { value: "FILE", help: "A .obj, .ma, .json, .swc, .ply or .glb file", required: true } },
  async run({ operands, text }, { note }): Promise<void> {
    const { skeleton } = await loadDiagram(operands[0]);
    for (const line of await saveSkeleton(text("out")!, skeleton)) note("warning", line);
    console.log(`Wrote ${text("out")}: ${skeleton.radii.length} vertices`);
  },
};
