import { gridReconstruction } from "../baselines/envelope/distance_grid.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { measure } from "../diagram/metrics.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { loadMesh } from "../io/files.ts";
import type { Findings } from "./row.ts";
import { type Inputs, secondsSince } from "./task.ts";

const RESOLUTION = 256;

/** Times only the step from a representation to its surface, on the paper's signed-distance grid. */
export async function measureGrid(
  represent: (mesh: Mesh) => Promise<Diagram | MedialMesh>,
  inputs: Inputs,
): Promise<Findings> {
  const mesh = await loadMesh(inputs.mesh, { repair: inputs.repair }),
    subject = await represent(mesh),
    start = performance.now();
  const surface = await gridReconstruction(subject, RESOLUTION), time = secondsSince(start);
  return { ...measure(mesh, surface), time, resolution: RESOLUTION };
}
