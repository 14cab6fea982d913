/** A process that writes the folders of a batch. */
import { sparingInputs } from "../../io/files.ts";
import { buildFolder } from "../../output/build_folder.ts";
import type { FolderOptions } from "../../output/build_input.ts";
import { skeletonFolder } from "../../output/skeleton_folder.ts";
import { peakMemory, serveTasks } from "../running/task_process.ts";

export interface BatchTask {
  path: string;
  folder: string;
  skeletonOnly: boolean;
  options: FolderOptions;
}

export type Figures = Record<string, number | boolean | string | undefined>;

await serveTasks(({ path, folder, skeletonOnly, options }: BatchTask): Promise<Figures> =>
  sparingInputs([], async () => {
    const given = { ...options, inBatch: true };
    const metrics = skeletonOnly
      ? await skeletonFolder(path, folder, given)
      : (await buildFolder(path, folder, given)).metrics;
    return {
      ...Object.fromEntries(Object.entries(metrics).filter(([, value]) => typeof value !== "object")),
      time: metrics.seconds.total,
      peakMemory: peakMemory(),
      repairs: metrics.input.repairs.join("; "),
      warnings: metrics.warnings.join("; "),
    };
  })
);
