/** The skeletons that the stability experiment sets beside msd's. */
import { trial } from "msd/lab";
import { coverageAxisMethod } from "../../lib/baselines/coverage_axis/coverage_axis.ts";
import { METHODS } from "../../lib/baselines/methods.ts";
import type { MedialMesh } from "../../lib/geometry/medial_mesh.ts";
import type { Mesh } from "../../lib/geometry/mesh.ts";

export const rivalSkeleton = trial(
  import.meta.url,
  "rivalSkeleton",
  async (name: "LS" | "Coverage Axis", mesh: Mesh, seed: number, vertices?: number): Promise<MedialMesh> => {
    const method = name === "LS" ? METHODS.ls : coverageAxisMethod({ vertices });
    return (await method.run(mesh, { seed })).skeleton!;
  },
);
