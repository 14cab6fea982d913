import { buildFolder } from "../output/build_folder.ts";
import type { Scene } from "../view/scene.ts";
import type { Findings } from "./row.ts";
import { type Inputs, prefixed, secondsSince } from "./task.ts";

/** Times all that `msd build` does, from the mesh file to the output files. */
export async function measureBuild(
  refine: boolean,
  { mesh, repair, folder, seed, threads }: Inputs,
): Promise<{ findings: Findings; scene: Scene }> {
  const start = performance.now(),
    { metrics, scene } = await buildFolder(mesh, folder, { repair, refine, seed, threads });
  const time = secondsSince(start), { input, options, seconds, warnings, ...figures } = metrics;
  const findings = {
    ...figures,
    time,
    ...prefixed("input", { ...input, repairs: input.repairs.join("; ") }),
    ...prefixed("seconds", seconds),
    options: JSON.stringify(options),
    warnings: warnings.join("; "),
  };
  return { findings, scene };
}
