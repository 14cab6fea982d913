import { counted } from "../base/words.ts";
import { saveRig } from "../diagram/pose/rig.ts";
import { loadDiagram } from "../diagram/storage.ts";
import { formatOf, labelOf, rethrowAbout } from "../io/files.ts";
import { checkWritable } from "../output/writable.ts";
import { findSkeleton } from "../pipeline/stages.ts";
import { THREADS_FLAG } from "./build_flags.ts";
import type { Command } from "./command.ts";
import { INPUT_FLAGS, loadInput } from "./input.ts";

export const rig: Command = {
  summary: "Write a mesh as glTF, with joints and skin weights from its skeleton.",
  operands: ["MESH"],
  flags: {
    out: { value: "FILE.glb", help: "The rigged mesh", required: true },
    diagram: { value: "FILE.msd", help: "Take the skeleton from this diagram of the mesh (default: build one)" },
    ...INPUT_FLAGS,
    threads: THREADS_FLAG,
  },
  async run(invocation, session): Promise<void> {
    const { operands: [path], text, number } = invocation, { signal, onProgress, note } = session;
    const out = text("out")!, saved = text("diagram"), control = { signal, onProgress };
    formatOf(out, ["glb"]);
    await checkWritable([out]);
    const given = saved === undefined ? undefined : await loadDiagram(saved);
    const mesh = await loadInput(path, invocation, session);
    try {
      // Closing gaps would only add twigs towards small gaps, which a rig has no use for.
      const skeleton = given?.skeleton ?? await findSkeleton(mesh, { threads: number("threads"), ...control });
      for (const line of await saveRig(out, mesh, skeleton, { model: path, ...control })) note("warning", line);
      console.log(
        `Wrote ${out}: ${labelOf(path)} on a skeleton of ${counted(skeleton.radii.length, "vertex", "vertices")}`,
      );
    } catch (error) {
      rethrowAbout(saved ?? path)(error);
    }
  },
};
