import type { Checkpoint } from "../base/progress.ts";
import type { Errors } from "../diagram/metrics.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { movement } from "../repair/movement.ts";
import type { LoadedMesh } from "../repair/solidify.ts";

/** Distances between a reconstruction and the file as it came, in percent of the file's longest side. */
export interface FileErrors {
  /** The mean over the file's area, leaving out what lies within the repaired solid. */
  fileAreaEps1: number;
  /** The mean over the reconstruction's area. */
  fileAreaEps2: number;
  fileHausdorff: number;
}

/** `errors` are those against the loaded mesh, and hold for the file too unless a repair changed its surface. */
export async function fileErrors(
  mesh: LoadedMesh,
  reconstruction: Mesh,
  errors: Errors,
  checkpoint: Checkpoint,
): Promise<FileErrors> {
  if (!mesh.original) {
    return { fileAreaEps1: errors.areaEps1, fileAreaEps2: errors.areaEps2, fileHausdorff: errors.hausdorff };
  }
  const { lost, added } = await movement(mesh.original, mesh, reconstruction, checkpoint);
  const fileHausdorff = 100 * Math.max(lost.greatest, added.greatest);
  return { fileAreaEps1: 100 * lost.mean, fileAreaEps2: 100 * added.mean, fileHausdorff };
}
