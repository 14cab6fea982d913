import { InputError } from "../base/errors.ts";
import type { BuildOptions } from "../pipeline/options.ts";
import { DIAGRAM_FLAGS } from "./build_flags.ts";
import type { Command } from "./command.ts";
import { INPUT_FLAGS, inputOptions } from "./input.ts";
import { JOB_FLAGS, jobOptions } from "./sweep.ts";

export const batch: Command = {
  summary: "Build many files, or folders of them, each into a folder with its skeleton as numpy arrays.",
  operands: ["INPUT..."],
  flags: {
    out: { value: "DIR", help: "Folder for index.csv and a folder for each input", required: true },
    "skeleton-only": { help: "Find the skeletons, and fit no primitives" },
    ...INPUT_FLAGS,
    ...JOB_FLAGS,
    ...DIAGRAM_FLAGS,
  },
  async run(invocation, session): Promise<void> {
    const { operands, has, text } = invocation;
    const { runBatch } = await import("../lab/batch/batch.ts");
    const { rows, built, warning } = await runBatch({
      inputs: operands,
      out: text("out")!,
      skeletonOnly: has("skeleton-only"),
      options: invocation.options<BuildOptions>(DIAGRAM_FLAGS),
      ...inputOptions(invocation),
      ...jobOptions(invocation, session),
    });
    if (warning) session.note("warning", warning);
    const failed = rows.filter(({ status }) => status === "failed").length;
    console.log(
      `Inputs: ${rows.length - failed} ok, ${failed} failed; ${built} run now, ${rows.length - built} before.`,
    );
    if (!has("shard") && failed === rows.length) throw new InputError("every input failed");
  },
};
