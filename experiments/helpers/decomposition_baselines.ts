/** What the decomposition experiment compares with. */
import { trial } from "msd/lab";
import { coacdMethod } from "../../lib/baselines/coacd/coacd.ts";
import { coverageAxisMethod } from "../../lib/baselines/coverage_axis/coverage_axis.ts";
import type { Diagram } from "../../lib/diagram/diagram.ts";
import { reconstruct } from "../../lib/diagram/reconstruct.ts";
import { meshInto, unitFrame } from "../../lib/geometry/frame.ts";
import type { MedialMesh } from "../../lib/geometry/medial_mesh.ts";
import { type Mesh, volumeOf } from "../../lib/geometry/mesh.ts";
import { unionOf } from "../../lib/geometry/union/manifold.ts";

export const coverageAxisOf = trial(
  import.meta.url,
  "coverageAxisOf",
  async (mesh: Mesh, vertices: number, seed: number): Promise<MedialMesh> =>
    (await coverageAxisMethod({ vertices }).run(mesh, { seed })).skeleton!,
);

/** The percentage of the shape's volume that a refined diagram misses. Its primitives never leave the shape. */
export const diagramVolumeError = trial(
  import.meta.url,
  "diagramVolumeError",
  async (mesh: Mesh, diagram: Diagram): Promise<number> =>
    100 * Math.abs(1 - volumeOf(await reconstruct(diagram)) / volumeOf(mesh)),
);

/** CoACD's hulls. The error is the volume in just one of their union and the shape, in percent of the shape's. */
export const convexParts = trial(
  import.meta.url,
  "convexParts",
  async (mesh: Mesh, threshold: number, seed: number): Promise<{ hulls: Mesh[]; error: number }> => {
    const whole = meshInto(unitFrame(mesh), mesh);
    const hulls = (await coacdMethod({ threshold }).run(whole, { seed })).parts!;
    const union = await unionOf(hulls), either = await unionOf([union, whole]);
    return { hulls, error: 100 * ((2 * volumeOf(either) - volumeOf(union)) / volumeOf(whole) - 1) };
  },
);
