/** From a draft's skeleton to a diagram that can be saved, by the same steps as a build. */
import { ShapeError } from "../base/errors.ts";
import { type Control, stageRunner } from "../base/progress.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { type Errors, measure } from "../diagram/metrics.ts";
import { unitePrimitives } from "../diagram/reconstruct.ts";
import { reconstructionWarnings } from "../diagram/topology.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import { makePrimitives } from "../pipeline/primitives.ts";
import { settingsOf } from "../pipeline/options.ts";
import type { BuildPool } from "../pipeline/tasks.ts";
import type { Inspected } from "./live_fits.ts";

export interface Finished {
  state: "refined" | "opened";
  diagram: Diagram;
  warnings: string[];
  /** An opened diagram has neither. */
  reconstruction?: Mesh;
  errors?: Errors;
}

export async function refineDraft(
  solid: Solid,
  inspected: Inspected,
  pool: BuildPool,
  control: Control,
): Promise<Finished> {
  const { draft, skeleton, outside } = inspected, stage = stageRunner(control, {});
  if (skeleton.radii.length === 0) throw new ShapeError("there is no skeleton yet; click the shape to place a point");
  if (outside.length > 0) {
    throw new ShapeError(
      `${elementName(outside[0])} leaves the shape or is degenerate; move, split or delete it first`,
    );
  }
  const settings = settingsOf({ fit: { w: draft.w } });
  const { primitives, warnings, union } = await makePrimitives(solid, skeleton, settings, pool, stage);
  const reconstruction = union ??
    await stage("reconstruct", (checkpoint) => unitePrimitives(primitives, checkpoint));
  return {
    state: "refined",
    diagram: { skeleton, primitives },
    warnings: [...warnings, ...reconstructionWarnings(solid.mesh, reconstruction)],
    reconstruction,
    errors: await stage("measure", () => measure(solid.mesh, reconstruction)),
  };
}
