/** What our primitives make of any method's skeleton. */
import { fitPrimitives, measure, type MedialMesh, type Mesh, reconstruct } from "msd";
import { trial } from "msd/lab";

export const fittedErrors: (mesh: Mesh, skeleton: MedialMesh) => Promise<Record<string, number>> = trial(
  import.meta.url,
  "fittedErrors",
  async (mesh, skeleton) => {
    const diagram = await fitPrimitives(mesh, skeleton, { threads: 1 });
    const { areaEps1, areaEps2, hausdorff } = measure(mesh, await reconstruct(diagram));
    return {
      fittedElements: diagram.primitives.length,
      areaEps: Math.max(areaEps1, areaEps2),
      hausdorff,
    };
  },
);
