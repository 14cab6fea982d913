/** Commands that describe or convert a file. */
import { reconstruct as unite } from "../diagram/reconstruct.ts";
import { loadDiagram } from "../diagram/storage.ts";
import { formatOf, rethrowAbout, saveMesh, saveSkeleton } from "../io/files.ts";
import { MESH_FORMATS } from "../io/write_mesh.ts";
import { checkWritable } from "../output/writable.ts";
import { meshInfo } from "../repair/info.ts";
import { columns, type Command } from "./command.ts";
import { INPUT_FLAGS, loadInput } from "./input.ts";

export const info: Command = {
  summary: "Describe a mesh as it is after repair, or the solid of a point cloud or a volume.",
  operands: ["MESH"],
  flags: { json: { help: "Print one JSON object" }, ...INPUT_FLAGS },
  async run(invocation, session): Promise<void> {
    const { operands: [path], has } = invocation, facts = meshInfo(await loadInput(path, invocation, session));
    const { repairs: _repairs, warnings: _warnings, ...numbers } = facts;
    console.log(
      has("json") ? JSON.stringify(facts) : columns(Object.entries(numbers).map(([key, x]) => [key, `${x}`])),
    );
  },
};

export const reconstruct: Command = {
  summary: "Write the union of a diagram's primitives as a mesh.",
  operands: ["FILE.msd"],
  flags: { out: { value: "MESH", help: "A .obj, .ply, .stl or .glb file", required: true } },
  async run({ operands: [path], text }, { signal, onProgress }): Promise<void> {
    const out = text("out")!;
    formatOf(out, MESH_FORMATS);
    await checkWritable([out]);
    const mesh = await unite(await loadDiagram(path), { signal, onProgress }).catch(rethrowAbout(path));
    await saveMesh(out, mesh);
    console.log(`Wrote ${out}: ${mesh.triangles.length / 3} triangles`);
  },
};

export const skeleton: Command = {
  summary: "Write a diagram's skeleton, with its radii.",
  operands: ["FILE.msd"],
  flags: { out: { value: "FILE", help: "A .obj, .ma, .json, .swc, .ply, .vtp, .npz or .glb file", required: true } },
  async run({ operands, text }, { note }): Promise<void> {
    const { skeleton } = await loadDiagram(operands[0]);
    for (const line of await saveSkeleton(text("out")!, skeleton)) note("warning", line);
    console.log(`Wrote ${text("out")}: ${skeleton.radii.length} vertices`);
  },
};
