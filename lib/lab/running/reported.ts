import type { Control } from "../../base/progress.ts";
import { emit, inKernel } from "../../view/notebook/kernel.ts";
import { TextBar } from "../../view/notebook/text_bar.ts";
import type { JobControl } from "./jobs.ts";

/** Runs a library call's jobs under a bar on the terminal, unless another shows them, and then shows their warning. */
export async function reported<Result extends { warning?: string }>(
  { onProgress }: Control,
  run: (control: JobControl) => Promise<Result>,
): Promise<Result> {
  const bar = new TextBar();
  const onTerminal: JobControl = {
    onProgress: (progress) => bar.show(progress),
    onNote: (kind, line) => bar.live || bar.note(kind, line),
  };
  const result = await run(inKernel() || onProgress ? {} : onTerminal).finally(() => bar.clear());
  const { warning } = result;
  if (warning && inKernel()) await emit(warning, () => ({ "text/plain": `Warning: ${warning}` }));
  else if (warning) bar.note("warning", warning);
  return result;
}
