import type { Mesh } from "../../geometry/mesh.ts";
import { buildDiagram, type BuiltDiagram } from "../../pipeline/build.ts";
import type { BuildOptions } from "../../pipeline/options.ts";
import { withProgressBar } from "../../view/notebook/progress_bar.ts";
import { trial } from "../running/trial.ts";

const build = trial(import.meta.url, "build", withProgressBar(buildDiagram, 1));

/** `buildDiagram`, kept on disk and shared by all experiments. */
export function cachedBuild({ positions, triangles }: Mesh, options: BuildOptions = {}): Promise<BuiltDiagram> {
  return build({ positions, triangles }, { seed: 1, ...options });
}
